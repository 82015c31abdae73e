import { resolve } from "node:path";
import { parameterFlags, sets, SIMULATED, withRig, type Rig } from "./rig.ts";

const shared = process.env.GOSHAWK_SHARED;

/** pino's number for that level. */
const INFO = 30;

const ABOUT_THE_SENSOR =
  /^(camera|depth scale|mounting|cloud frame|field of view|point times|noise|airframe)/;

const SENSORS = {
  d435: ["--camera", "d435", ...sets({ "camera.width": 212, "camera.height": 120, "camera.rate": 15 })],
  mid360: ["--camera", "mid360", ...sets({ "camera.mount.rotation": [0, 20, 0] })],
};

function serve(rig: Rig, flags: string[]) {
  const place = ["--world", rig.world([[4, 0, 0.3]]), "--start", "0,0,1.5", "--goal", "8,0,1.5"];
  return rig.serve([...place, "--mavlink-port", "0", "--boot-time", "0", ...parameterFlags("px4"), ...flags]);
}

test.each(["d435", "mid360"])(
  "with a %s that sees the airframe, it masks that and flies round a tree",
  (name) =>
    withRig(async (rig) => {
      const server = await serve(rig, [...SENSORS[name], ...sets({ "simulator.airframeInView": true })]);
      const flags = [...server.links, ...SENSORS[name], ...SIMULATED, "--limits", "3,4,8"];
      const agent = rig.agent(["run", ...flags, "--arm", "--goal", "8,0,1.5"]);
      expect([await agent.ending(120), agent.text]).toEqual([
        0,
        expect.stringMatching(/the vehicle itself shows in/),
      ]);
      expect(agent.lines.filter(({ check, level }) => ABOUT_THE_SENSOR.test(check) && level > INFO)).toEqual(
        [],
      );
      expect(await server.finish()).toMatchObject({ outcome: "reached" });
    }),
);

test("check passes a stereo camera's cloud under a blank sky, and names wrong axes", () =>
  withRig(async (rig) => {
    const server = await serve(rig, [...SENSORS.d435, "--camera-format", "cloud", "--hand-over", "999"]);
    const check = async (settings = {}) => {
      const flags = [...server.links, ...SENSORS.d435, ...SIMULATED, "--limits", "1,1,2", ...sets(settings)];
      const agent = rig.agent(["check", "--json", ...flags]);
      await agent.ending();
      return JSON.parse(agent.text).findings.filter(({ subject }) => ABOUT_THE_SENSOR.test(subject));
    };
    const findings = await check();
    expect(findings.filter(({ level }) => level !== "ok")).toEqual([]);
    expect(findings).toContainEqual(
      expect.objectContaining({ message: expect.stringMatching(/floor appears 1\.[456]/) }),
    );
    expect(await check({ "agent.ros.cloudAxes": "body" })).toContainEqual(
      expect.objectContaining({ level: "error", remedy: "Set agent.ros.cloudAxes to optical." }),
    );
  }));

if (shared === undefined) {
  test.todo("real recordings are replayed only when GOSHAWK_SHARED names their folder");
} else {
  test.each([
    ["nebula-vlp16", /lidar, 360° round, from -13.1° to 15.1°, with gaps of 2°/, /reaches beyond the poses/],
    ["nebula-qt64", /lidar, 360° round, from -52.2° to 52.2°/, /time_stamp are not used/],
    ["nvblox-corridor", /camera, 78° by 62°/, /^$/],
    ["tum-fr1-rpy", /camera, 63° by 47°/, /^$/],
  ])("%s is replayed with its own view", (name, view, problems) =>
    withRig(async (rig) => {
      const agent = rig.agent([
        "replay",
        resolve(shared, `recordings/${name}.bag`),
        "--out",
        "out",
        ...sets({ "camera.rangeNoise": 0.02 }),
      ]);
      expect(await agent.ending(200)).toBe(0);
      const summary = JSON.parse(rig.read("out/summary.json"));
      expect([summary.view, summary.problems.join()]).toEqual([view, problems].map(expect.stringMatching));
      expect(summary.occupiedVoxels).toBeGreaterThan(100);
    }),
  );
}
