import { openFlightLog } from "@goshawk/flight-log";
import { CANBERRA, near, plan } from "../../../packages/mission/test/plans.ts";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parameterFlags, sets, SIMULATED, withRig, type Rig } from "./rig.ts";

const SMALL_CAMERA = sets({ "camera.width": 160, "camera.height": 120, "camera.rate": 15 });

function serve(rig: Rig, flags: string[]) {
  const place = [
    "--world",
    rig.world([[4, 0, 0.3]]),
    "--start",
    "0,0,1.5",
    "--mavlink-port",
    "0",
    "--boot-time",
    "0",
  ];
  return rig.serve([...place, ...SMALL_CAMERA, ...flags]);
}

test.concurrent("over a serial line it takes off, flies a mission file, lands and leaves a log", () =>
  withRig(async (rig) => {
    const server = await serve(rig, [
      ...parameterFlags("ardupilot"),
      "--goal",
      "8,3,1.5",
      "--camera-format",
      "16UC1",
    ]);
    const device = join(rig.folder, "tty");
    const cable = rig.start([
      "socat",
      `pty,raw,echo=0,link=${device}`,
      `${server.mavlink.replace(/^\w+:\/\//, "tcp:")},nodelay`,
    ]);
    await cable.until("the pseudo-terminal", () => existsSync(device));
    const mission = rig.write(
      "mission.yaml",
      "passRadius: 1\nwaypoints:\n  - [8, 0, 1.5]\n  - [8, 3, 1.5]\n",
    );
    const agent = rig.agent([
      ...[
        "run",
        "--mavlink",
        `serial://${device}:921600`,
        "--camera-url",
        server.camera,
        "--mission",
        mission,
      ],
      ...["--limits", "3,4,8", "--arm", "--at-end", "land", "--out", "flight", "--log-depth", ...SIMULATED],
    ]);
    expect([await agent.ending(120), agent.text]).toEqual([0, expect.any(String)]);
    expect(agent.lines.flatMap(({ reached }) => (reached ? [reached] : []))).toEqual([
      [8, 0, 1.5],
      [8, 3, 1.5],
    ]);
    await server.program.line({ event: "disarmed" }, 0);
    expect(await server.finish()).toMatchObject({ outcome: "reached", finalMode: "LAND" });

    const kinds = new Set();
    for await (const { kind } of (await openFlightLog(join(rig.folder, "flight/flight.mcap"))).records)
      kinds.add(kind);
    expect([...kinds]).toEqual(
      expect.arrayContaining(["vehicle", "setpoint", "fusion", "replan", "goal", "text", "outcome"]),
    );
    expect(rig.read("flight/flight.mcap").includes("foxglove.RawImage")).toBe(true);
    const summary = JSON.parse(rig.read("flight/summary.json"));
    expect(summary).toMatchObject({
      formatVersion: 1,
      outcome: "reached",
      parameters: { GUID_TIMEOUT: 0.3 },
    });
    expect(summary.setpointGapMs.count).toBe(rig.read("flight/reference.csv").trim().split("\n").length - 2);
  }),
);

test.concurrent(
  "check names stock parameters, a wrong topic and a wrong vehicle; nothing is armed unasked",
  () =>
    withRig(async (rig) => {
      const server = await serve(rig, ["--autopilot", "ardupilot"]);
      const finish = async (...flags: string[]) => {
        const agent = rig.agent([...flags, ...server.links]);
        return [await agent.ending(), agent.text];
      };
      expect(await finish("check")).toEqual([
        1,
        expect.stringMatching(
          /warning limits: GUID_TIMEOUT is 3: .* 15 m.*\n +Set GUID_TIMEOUT to 0.6 or less/,
        ),
      ]);
      expect(await finish("check", "--limits", "1,1,2")).toEqual([
        0,
        expect.stringMatching(/ok +camera: 160×120 depth[^]*Ready\./),
      ]);
      expect(
        await finish(
          "run",
          "--arm",
          "--goal",
          "8,0,1",
          "--topic",
          "/depth",
          "--wait",
          "3",
          ...sets({ "agent.mavlink.systemId": 2 }),
        ),
      ).toEqual([
        1,
        expect.stringMatching(
          /Heard instead: 1\/1[^]*topics are: .*\/camera\/depth\/image_rect_raw.*no such topic: \/depth[^]*"outcome":"refused"/,
        ),
      ]);
      const waiting = rig.agent(["run", ...server.links, "--goal", "8,0,1"]);
      await waiting.line({ phase: "waiting" });
      await sleep(1500);
      waiting.child.kill("SIGTERM");
      expect(await waiting.ending()).toBe(1);
      expect([
        ...server.program.where({ event: "armed" }),
        ...server.program.where({ event: "mode" }),
      ]).toEqual([]);
    }),
);

test.concurrent("a plan that was uploaded is shown by check, and flown from take-off to landing", () =>
  withRig(async (rig) => {
    const server = await serve(rig, [...parameterFlags("ardupilot"), "--real-time-factor", "2"]);
    const items = [
      { command: 22, params: [0, 0, 0, 0, 0, 0, 2] },
      { command: 16, params: [1, 0, 0, 0, ...near(CANBERRA, 7, 0), 2] },
      { command: 21, params: [0, 0, 0, 0, ...near(CANBERRA, 7, 1), 0] },
    ];
    const corners = [
      [-2, -1.5],
      [-2, 5],
      [10, 5],
      [10, -1.5],
    ];
    const polygons = [
      { inclusion: true, polygon: corners.map(([east, north]) => near(CANBERRA, east, north)) },
    ];
    const path = rig.write("short.plan", JSON.stringify(plan(CANBERRA, items, { polygons }, 3)));
    await rig.groundStation(server.mavlink, "upload", path).line({ done: true });
    const flags = [...server.links, "--mission", "vehicle", "--arm", "--limits", "3,4,8", ...SIMULATED];
    const check = rig.agent(["check", ...flags]);
    expect([await check.ending(), check.text]).toEqual([
      0,
      expect.stringMatching(/item 2 +7\.0\d +0\.0\d +2\.00 +holds 1 s\n[^]*inside the autopilot's polygon 1/),
    ]);
    const agent = rig.agent(["run", ...flags, "--out", "flight"]);
    expect([await agent.ending(90), agent.text]).toEqual([0, expect.stringMatching(/staying 1 s at item 2/)]);
    expect(await server.finish()).toMatchObject({ finalMode: "LAND" });
    const rows = rig.table("truth/trajectory.csv");
    const [, x, y, z] = rows.at(-1)!;
    expect(Math.hypot(x - 7, y - 1, z - 2)).toBeLessThan(0.3);
    expect(Math.min(...rows.map(([, , north]) => north))).toBeGreaterThan(-1);
  }),
);

test.concurrent("an agent that starts while the vehicle is in GUIDED sends it nowhere", () =>
  withRig(async (rig) => {
    const server = await serve(rig, [...parameterFlags("ardupilot"), "--hand-over", "0"]);
    const agent = rig.agent(["run", ...server.links, "--goal", "8,0,1.5", ...SIMULATED]);
    await agent.line({ phase: "barred" });
    await sleep(2000);
    expect(await server.finish()).toMatchObject({ finalMode: "GUIDED", setpointGapMs: { max: 0 } });
  }),
);

test("SIGTERM during PX4's take-off lands the vehicle", () =>
  withRig(async (rig) => {
    const server = await serve(rig, parameterFlags("px4"));
    const agent = rig.agent([
      "run",
      ...server.links,
      "--goal",
      "8,0,3",
      "--arm",
      "--takeoff-height",
      "3",
      ...SIMULATED,
    ]);
    await server.program.line({ event: "armed" });
    await sleep(1300);
    agent.child.kill("SIGTERM");
    expect(await agent.ending()).toBe(1);
    await server.program.line({ event: "disarmed" });
    expect(await server.finish()).toMatchObject({ finalMode: "AUTO.LAND" });
  }));

test.concurrent.each([
  ["px4", 0.5],
  ["ardupilot", 2],
] as const)(
  "%s at %f times real time, with stamps in simulated time, is flown at its own pace",
  (autopilot, factor) =>
    withRig(async (rig) => {
      const mission = ["--goal", "7,0,1.5", "--limits", "3,4,8"];
      const server = await serve(rig, [
        ...parameterFlags(autopilot),
        ...mission,
        "--hand-over",
        "0",
        "--real-time-factor",
        `${factor}`,
      ]);
      const consent = autopilot === "ardupilot" ? ["--arm"] : [];
      const agent = rig.agent([
        "run",
        ...server.links,
        ...mission,
        ...consent,
        "--out",
        "flight",
        ...SIMULATED,
      ]);
      expect([await agent.ending(90), agent.text]).toEqual([
        0,
        expect.stringMatching(/at [\d.]+ times real time/),
      ]);
      expect(await server.finish()).toMatchObject({ outcome: "reached" });
      const { flightTime, trackingError, startedAt } = JSON.parse(rig.read("flight/summary.json"));
      const wallTime = Number(agent.where({ phase: "ended" })[0].time) / 1e3 - startedAt;
      expect(flightTime / wallTime / factor).toBeCloseTo(1, 1);
      expect(trackingError.rms).toBeLessThan(0.3);
    }),
);
