import { parameterFlags, sets, SIMULATED, withRig, type Program, type Rig } from "./rig.ts";

type Autopilot = "px4" | "ardupilot";

const CRUISE = "3.5m/s";
const GOAL = "25,0,1.5";
/** The first stands dead ahead, so that a vehicle which merely flies on hits it. */
const TREES = [
  [15, 0, 0.8],
  [20, 3.5, 0.5],
  [20, -3.5, 0.5],
];
const HOLD = { px4: "AUTO.LOITER", ardupilot: "BRAKE" };
const SIDE_BY_SIDE = 2;

/** Loaded into every thread of the agent, it breaks one of them once the setpoints reach cruising speed. */
const saboteur = (thread: string, harm: string) => `
  const { isMainThread, parentPort } = require("node:worker_threads");
  if (!isMainThread) {
    const post = parentPort.postMessage;
    let isSpent = false;
    parentPort.postMessage = function (result) {
      const isMine = result?.[${JSON.stringify(thread === "plan" ? "report" : "change")}] !== undefined;
      if (isMine && !isSpent && require("node:fs").existsSync("sabotage")) {
        isSpent = true;
        ${harm};
      }
      post.call(this, result);
    };
  }`;

const lanes = Array.from({ length: SIDE_BY_SIDE }, () => Promise.resolve());
let turns = 0;

function flight(title: string, work: (rig: Rig) => Promise<void>) {
  test.concurrent(title, () => {
    const lane = turns++ % SIDE_BY_SIDE;
    const done = lanes[lane].then(() => withRig(work));
    lanes[lane] = done.catch(() => undefined);
    return done;
  });
}

async function setOff(
  rig: Rig,
  autopilot: Autopilot,
  faults: string[],
  settings = {},
  nodeFlags: string[] = [],
) {
  const mission = ["--goal", GOAL, "--limits", "4,4,8"];
  const server = await rig.serve([
    ...[
      "--world",
      rig.world(TREES),
      "--start",
      "0,0,1.5",
      "--mavlink-port",
      "0",
      "--hand-over",
      "0",
      "--boot-time",
      "0",
    ],
    ...[...mission, ...parameterFlags(autopilot), ...faults.flatMap((fault) => ["--fault", fault])],
    ...sets({ "camera.width": 160, "camera.height": 120, "camera.rate": 15 }),
  ]);
  // This ArduCopter is in GUIDED before the agent starts, which is no hand-over.
  const consent = autopilot === "ardupilot" ? ["--arm"] : [];
  const tuning = [...SIMULATED, ...sets({ "planner.replanRate": 15, ...settings })];
  const agent = rig.agent(
    ["run", ...server.links, ...mission, ...consent, ...tuning, "--out", "flight"],
    nodeFlags,
  );
  return { server, agent };
}

type Flying = Awaited<ReturnType<typeof setOff>>;

/** A fault that lasts no time only marks the moment. */
const MARK = `garbage@${CRUISE}+0`;
const atCruise = ({ server }: Flying) => server.program.line({ event: "fault" });
const recoveries = (agent: Program) => agent.lines.flatMap(({ recovery }) => recovery ?? []);
const phases = (agent: Program) => agent.lines.flatMap(({ phase }) => phase ?? []);

async function expectSafeEnd(
  rig: Rig,
  { server, agent }: Flying,
  expected: { cause: unknown; mode: string; status?: number },
) {
  const status = await agent.ending(90);
  await new Promise((resolve) => setTimeout(resolve, 1000));
  const truth = await server.finish();
  const summary = JSON.parse(rig.read("flight/summary.json"));
  const seen = {
    status,
    cause: summary.cause,
    mode: truth.finalMode,
    atRest: truth.finalSpeed < 0.2,
    log: agent.text,
  };
  expect(seen).toEqual({ status: 1, ...expected, atRest: true, log: expect.any(String) });
  expect(truth.outcome).not.toBe("collided");
  expect(server.program.where({ event: "fault" }).length).toBeGreaterThan(0);
  return truth;
}

/** The pilot was told why, and the last setpoint before the hand-over was at rest. */
function expectOrderlyStop(rig: Rig, { server, agent }: Flying, words: string) {
  expect(server.program.text).toContain(`Goshawk: stopping: ${words}`);
  expect(phases(agent).slice(-2)).toEqual(["handingOver", "ended"]);
  expect(
    rig.read("flight/reference.csv").trim().split("\n").at(-1)!.split(",").slice(4, 10).map(Number),
  ).toEqual([0, 0, 0, 0, 0, 0]);
}

describe.each([
  ["px4", `depth-stop@${CRUISE}`, "staleDepth", "stale depth"],
  ["ardupilot", `state-stop@${CRUISE}`, "staleState", "stale state"],
] as const)("%s, %s", (autopilot, fault, cause, words) => {
  flight("stops along its trajectory and hands over", async (rig) => {
    const flying = await setOff(rig, autopilot, [fault], { "agent.safety.holdTime": 1.5 });
    await expectSafeEnd(rig, flying, { cause, mode: HOLD[autopilot] });
    expectOrderlyStop(rig, flying, words);
  });
});

describe.each(["px4", "ardupilot"] as const)("%s's estimate jumps by 2 m", (autopilot) => {
  flight("and the goal is reached with a new map", async (rig) => {
    const flying = await setOff(rig, autopilot, [`estimator-jump@${CRUISE}=2`]);
    await expectSafeEnd(rig, flying, { status: 0, cause: "arrived", mode: HOLD[autopilot] });
    expect(recoveries(flying.agent)).toEqual(expect.arrayContaining(["stopForMap", "newMap"]));
    // The goal keeps its coordinates, so it is now 2 m from the real place that they meant.
    const [flown, asked] = ["truth/trajectory.csv", "flight/reference.csv"].map((table) =>
      rig.read(table).trim().split("\n").at(-1)!.split(",").slice(1, 4).map(Number),
    );
    expect(Math.hypot(...flown.map((value, axis) => value - asked[axis]))).toBeCloseTo(2, 0);
  });
});

flight("a vehicle that is shoved out of its margin slows down, and flies on", async (rig) => {
  const flying = await setOff(rig, "px4", [`shove@${CRUISE}=2.5`]);
  await expectSafeEnd(rig, flying, { status: 0, cause: "arrived", mode: "AUTO.LOITER" });
  expect(recoveries(flying.agent)[0]).toBe("slow");
});

flight("SIGTERM, even repeated, ends in a stop and a hand-over", async (rig) => {
  const flying = await setOff(rig, "ardupilot", [MARK]);
  await atCruise(flying);
  flying.agent.child.kill("SIGTERM");
  await flying.agent.line({ cause: "shutdown" });
  flying.agent.child.kill("SIGTERM");
  await expectSafeEnd(rig, flying, { cause: "shutdown", mode: "BRAKE" });
  expectOrderlyStop(rig, flying, "shutdown");
});

flight("a dead worker ends in a stop and a hand-over", async (rig) => {
  const preload = rig.write("saboteur.cjs", saboteur("plan", 'throw new Error("sabotage")'));
  const flying = await setOff(rig, "px4", [MARK], {}, ["--require", preload]);
  await atCruise(flying);
  rig.write("sabotage", "");
  await expectSafeEnd(rig, flying, { cause: "deadWorker", mode: "AUTO.LOITER" });
  expectOrderlyStop(rig, flying, "dead worker");
});

flight("a worker that hangs ends in a stop and a hand-over", async (rig) => {
  const preload = rig.write(
    "saboteur.cjs",
    saboteur("fusion", "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)"),
  );
  const flying = await setOff(rig, "ardupilot", [MARK], { "agent.safety.holdTime": 1.5 }, [
    "--require",
    preload,
  ]);
  await atCruise(flying);
  rig.write("sabotage", "");
  await expectSafeEnd(rig, flying, { cause: "lateWorker", mode: "BRAKE" });
  expectOrderlyStop(rig, flying, "late worker");
});

flight("the way round a tree is taken on the side that the geofence leaves open", async (rig) => {
  const geofence = { min: [-2, -1.2, 0], max: [30, 6, 4] };
  const flying = await setOff(rig, "px4", [MARK], { "agent.safety.geofence": geofence });
  await expectSafeEnd(rig, flying, { cause: "arrived", mode: "AUTO.LOITER", status: 0 });
  const north = rig.table("truth/trajectory.csv").map(([, , y]) => y);
  expect(Math.min(...north)).toBeGreaterThan(-1.2);
  expect(Math.max(...north)).toBeGreaterThan(1.1);
});

describe.each([
  ["px4", "POSCTL"],
  ["ardupilot", "LOITER"],
] as const)("%s's pilot", (autopilot, mode) => {
  flight("takes over, and keeps the mode", async (rig) => {
    const flying = await setOff(rig, autopilot, [`pilot@${CRUISE}`]);
    await flying.agent.ending(90);
    await new Promise((resolve) => setTimeout(resolve, 2000));
    await expectSafeEnd(rig, flying, { cause: expect.stringMatching(/pilot|tracking|offCourse/), mode });
    const { lines } = flying.server.program;
    const afterwards = lines.slice(lines.findIndex(({ event }) => event === "fault"));
    expect(afterwards.flatMap((line) => (line.event === "mode" && line.mode !== mode ? line : []))).toEqual(
      [],
    );
  });
});

flight("the goal is reached through garbage and 20% packet loss", async (rig) => {
  const flying = await setOff(rig, "ardupilot", ["packet-loss@0s=0.2", `garbage@${CRUISE}`]);
  const truth = await expectSafeEnd(rig, flying, { status: 0, cause: "arrived", mode: "BRAKE" });
  expect(truth.outcome).toBe("reached");
});

flight("the flight goes on when a camera link that dropped returns", async (rig) => {
  const flying = await setOff(rig, "px4", [`camera-drop@${CRUISE}+3`, `packet-loss@${CRUISE}=0.2`]);
  const truth = await expectSafeEnd(rig, flying, { status: 0, cause: "arrived", mode: "AUTO.LOITER" });
  expect(phases(flying.agent).join()).toContain("stopping,holding,flying");
  expect(truth.outcome).toBe("reached");
});
