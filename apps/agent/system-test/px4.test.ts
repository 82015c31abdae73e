import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sets, withRig, type Rig } from "./rig.ts";
import { startPx4 } from "./sitl.ts";

const { PX4_SITL: binary, GOSHAWK_SHARED: shared } = process.env;
const GOAL = "25,25,2";
const RADIUS = "0.3";
/**
 * Body and margin need 0.55 m. That goal is 0.52 m from a tree in forest 3, inside one in forest 5, and 0.16 m from one in
 * forest 6. They get the nearest point of a 0.5 m grid that has 0.8 m of room and is no nearer to the start.
 */
const FORESTS: [seed: number, goal: string][] = [
  [2, GOAL],
  [3, "25.5,25,2"],
  [4, GOAL],
  [5, "26,26,2"],
  [6, "26,24,2"],
];
const CRUISE = "3m/s";
/** A fault that lasts no time only marks the moment. */
const MARK = `depth-stop@${CRUISE}+0`;
/** SITL's link for a payload, which is otherwise idle. */
const SPARE_PORT = "14280";
const TRUTH_PORT = "19410";
/** The position comes from motion capture instead. */
const NO_GPS = { SENS_EN_GPSSIM: 0, SYS_HAS_GPS: 0, EKF2_GPS_CTRL: 0, EKF2_EV_CTRL: 3, EKF2_HGT_REF: 3 };

interface Options {
  readonly goal?: string;
  readonly parameters?: Record<string, number>;
  readonly environment?: string[];
  readonly serve?: string[];
}

/** PX4 with its own quadrotor, SIH, and the parameters of the set-up page; and a camera that follows it. */
async function boot(
  rig: Rig,
  world: string,
  { goal = GOAL, parameters, environment = [], serve = [] }: Options = {},
) {
  await startPx4(rig, binary!, parameters, environment);
  const mission = ["--goal", goal, "--radius", RADIUS, "--camera", "d435"];
  const server = await rig.serve([
    "--world",
    world,
    "--follow",
    "udpin://127.0.0.1:14550",
    ...mission,
    ...serve,
  ]);
  const flags = ["--camera-url", server.camera, ...mission, "--arm"];
  return {
    server,
    check: (...more: string[]) => rig.agent(["check", ...flags, ...more]),
    run: (...more: string[]) => rig.agent(["run", ...flags, "--out", "flight", ...more]),
  };
}

async function cross(rig: Rig, world: string, options: Options) {
  const { server, run } = await boot(rig, world, options);
  const agent = run("--at-end", "land");
  const status = await agent.ending(280);
  const truth = await server.finish();
  expect({ status, log: status === 0 ? "" : agent.text }).toEqual({ status: 0, log: "" });
  const verdict = await rig.judge(
    shared!,
    world,
    "truth/trajectory.csv",
    "--goal",
    options.goal ?? GOAL,
    "--radius",
    RADIUS,
  );
  const { flightTime, pathError, marginUsed, feedForward } = JSON.parse(rig.read("flight/summary.json"));
  const events = agent.lines
    .filter(({ recovery, jump, level }) => recovery || jump || level === 40)
    .map(({ msg }) => msg);
  console.log(world, JSON.stringify({ verdict, flightTime, pathError, marginUsed, feedForward, events }));
  expect(verdict).toMatchObject({ reached: true, collided: false });
  return truth.distance;
}

/** Left alone for 12 s, the vehicle has touched nothing, keeps its height, and has stayed put for the last 3 s. */
async function expectHover(
  rig: Rig,
  world: string,
  { server }: Awaited<ReturnType<typeof boot>>,
  mode: string,
) {
  await sleep(12_000);
  const truth = await server.finish();
  const rows = rig.table("truth/trajectory.csv");
  const [end, ...last] = rows.at(-1)!;
  const lately = rows.filter(([time]) => time > end - 3);
  const wander = Math.max(...lately.map(([, x, y, z]) => Math.hypot(x - last[0], y - last[1], z - last[2])));
  const verdict = await rig.judge(shared!, world, "truth/trajectory.csv", "--goal", GOAL, "--radius", RADIUS);
  console.log(JSON.stringify({ verdict, wander, end: last.slice(0, 3) }));
  expect(verdict).toMatchObject({ reached: false, collided: false });
  expect([truth.finalMode, server.program.where({ event: "disarmed" })]).toEqual([mode, []]);
  expect(last[2]).toBeGreaterThan(1);
  // PX4's own hover wobbles by over half a metre on SIH's IMU.
  expect(wander).toBeLessThan(1);
}

if (binary === undefined || shared === undefined) {
  test.todo(
    "the real PX4 is flown only when PX4_SITL names its binary, and GOSHAWK_SHARED the referee's folder",
  );
} else {
  // A flight that fails is a result, and is not flown again.
  jest.retryTimes(0);
  const forest = (seed: number) => resolve(shared, `worlds/forest/density01seed${seed}.world`);
  const distances: number[] = [];

  test.each(FORESTS)("the real PX4 takes off, crosses forest %i to %s and lands", (seed, goal) =>
    withRig(async (rig) => void distances.push(await cross(rig, forest(seed), { goal }))),
  );

  test("those flights are at most 50 m long, on average", () => {
    expect(distances).toHaveLength(FORESTS.length);
    expect(distances.reduce((sum, distance) => sum + distance) / distances.length).toBeLessThanOrEqual(50);
  });

  test.each([0.5, 2])("at %f times real time it crosses a forest too", (factor) =>
    withRig(
      async (rig) => void (await cross(rig, forest(2), { environment: [`PX4_SIM_SPEED_FACTOR=${factor}`] })),
    ),
  );

  test("a lost camera ends in a hover", () =>
    withRig(async (rig) => {
      const flying = await boot(rig, forest(2), { serve: ["--fault", `depth-stop@${CRUISE}`] });
      const agent = flying.run();
      expect([await agent.ending(200), agent.lines.at(-1)]).toMatchObject([1, { cause: "staleDepth" }]);
      await expectHover(rig, forest(2), flying, "AUTO.LOITER");
    }));

  // In the open: once the agent is out, nothing avoids a tree.
  test("an agent that is killed in cruise leaves a hover", () =>
    withRig(async (rig) => {
      const world = rig.world([]);
      const flying = await boot(rig, world, { serve: ["--fault", MARK] });
      const agent = flying.run();
      await flying.server.program.line({ event: "fault" }, 120);
      agent.child.kill("SIGKILL");
      await expectHover(rig, world, flying, "AUTO.LOITER");
    }));

  test("a flick of the stick takes over, and ends in a hover", () =>
    withRig(async (rig) => {
      const world = rig.world([]);
      const flying = await boot(rig, world, { serve: ["--fault", MARK] });
      const pilot = rig.start([process.execPath, join(__dirname, "transmitter.cjs"), SPARE_PORT]);
      const agent = flying.run();
      await flying.server.program.line({ event: "fault" }, 120);
      pilot.child.kill("SIGUSR2");
      expect([await agent.ending(5), agent.lines.at(-1)]).toMatchObject([1, { cause: "pilot" }]);
      await expectHover(rig, world, flying, "POSCTL");
    }));

  test.each(["SIGTERM", "SIGKILL"] as const)(
    "without GPS or a transmitter, %s ends in the landing that was foretold",
    (signal) =>
      withRig(async (rig) => {
        const { server, run } = await boot(rig, rig.world([]), {
          parameters: NO_GPS,
          serve: ["--fault", MARK],
        });
        rig.start([process.execPath, join(__dirname, "motion-capture.cjs"), TRUTH_PORT, SPARE_PORT]);
        const agent = run();
        await server.program.line({ event: "fault" }, 120);
        expect(agent.text).toMatch(/the flight ends with a landing[^]*if the agent dies, the vehicle lands/);
        agent.child.kill(signal);
        await server.program.line({ event: "mode", mode: "AUTO.LAND" }, 15);
        await server.program.line({ event: "disarmed" }, 30);
        expect([agent.hasEnded, server.program.where({ event: "collided" })]).toEqual([true, []]);
        const modes = agent.where({ phase: "ended" }).map(({ mode }) => mode);
        expect(modes).toEqual(signal === "SIGTERM" ? ["AUTO.LAND"] : []);
      }),
  );

  test("check names each danger of the stock parameters, and run refuses them", () =>
    withRig(async (rig) => {
      const parameters = { COM_OBL_RC_ACT: 0, COM_RC_OVERRIDE: 1, GF_MAX_HOR_DIST: 20 };
      const { server, check, run } = await boot(rig, rig.world([]), { parameters });
      const checking = check("--takeoff-height", "0.5");
      expect(await checking.ending()).toBe(1);
      expect(checking.text).toMatch(
        /error +failsafe: COM_OBL_RC_ACT is 0.*crashes\n +Set COM_OBL_RC_ACT to 5/,
      );
      expect(checking.text).toMatch(/warning take-over: COM_RC_OVERRIDE is 1.*\n +Set COM_RC_OVERRIDE to 3/);
      expect(checking.text).toMatch(/error +goal: waypoint 1: 25,25,2 is outside .*GF_MAX_HOR_DIST 20 m/);
      expect(checking.text).toMatch(/error +take-off: at 0.5 m the ground is within/);
      const agent = run();
      expect([await agent.ending(), agent.lines.at(-1)]).toMatchObject([1, { outcome: "refused" }]);
      expect(server.program.where({ event: "armed" })).toEqual([]);
    }));

  test("a refusal to arm gives its reason", () =>
    withRig(async (rig) => {
      const { run } = await boot(rig, rig.world([]), { parameters: { COM_ARMABLE: 0 } });
      const agent = run(...sets({ "agent.preflight.readyWait": 8 }));
      expect([await agent.ending(), agent.lines.at(-1)!.reason]).toEqual([
        1,
        expect.stringMatching(/not armed: .*arming is switched off \(COM_ARMABLE\)/),
      ]);
    }));
}
