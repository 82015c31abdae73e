import { generateWorld } from "@goshawk/world";
import { FaultSchedule, parseFault } from "../src/serve/faults.ts";
import { GroundTruth, untilArrival } from "../src/serve/ground-truth.ts";
import { run } from "./program.ts";

test("a fault begins once, at its time or speed, and ends after its duration", () => {
  const schedule = new FaultSchedule(["camera-drop@3m/s+2", "packet-loss@1.5s=0.5"].map(parseFault));
  const kinds = (time: number, speed: number) => schedule.update(time, speed).map(({ kind }) => kind);
  expect([kinds(1, 2.9), kinds(2, 2.9), kinds(4, 3), kinds(5.9, 4)]).toEqual([
    [],
    ["packet-loss"],
    ["camera-drop"],
    [],
  ]);
  expect(schedule.active("camera-drop")).toBeDefined();
  kinds(6, 4);
  expect([schedule.active("camera-drop"), schedule.active("packet-loss")?.amount]).toEqual([undefined, 0.5]);
});

test("the ground is no obstacle to a take-off or a landing, but is one in flight", () => {
  const { world } = generateWorld("forest", 0);
  const verdictOn = (heights: number[], landsFrom: number) => {
    const truth = new GroundTruth(world, { goal: [0, 0, 1], radius: 0.3, floor: 0 });
    heights.forEach((z, time) => {
      const at = { position: [0, 0, z], orientation: [0, 0, 0, 1], velocity: [0, 0, 0] } as const;
      truth.observe({ time, ...at, mode: "", isLanding: time >= landsFrom });
    });
    return [truth.verdict?.outcome, truth.measures.minClearance];
  };
  expect(verdictOn([0, 0.2, 0.5, 1, 0.6, 0.2, 0], 4)).toEqual(["reached", 0.5]);
  expect(verdictOn([0, 0.2, 0.5, 1, 0.6, 0.2, 0], Infinity)).toEqual(["collided", 0.2]);
  expect(verdictOn([0, 0.5, 0.7], Infinity)).toEqual([undefined, 0.5]);
});

test("a flight that arrived ends at its last rest at the goal, and one that did not is kept whole", () => {
  const hover = [
    [0, 3],
    [4.9, 0.05],
    [5.1, 0.05],
    [5.15, 0.2],
    [5.5, 0.05],
  ].map(([x, speed], time) => {
    const at = { position: [x, 0, 1], orientation: [0, 0, 0, 1], velocity: [speed, 0, 0] } as const;
    return { time, ...at, mode: "", isLanding: false };
  });
  expect(untilArrival(hover, [5, 0, 1])).toEqual(hover.slice(0, 3));
  expect(untilArrival(hover, [9, 0, 1])).toEqual(hover);
});

test.each([
  ["serve --fault fire@1s", "Kinds: depth-stop"],
  ["serve --fault packet-loss@0s=20", "at most 1"],
  ["serve --param GUID_TIMEOUT=1", "px4 has COM_OF_LOSS_T"],
  ["demo --autopilot ardupilot --param GUID_TIMEOUT=9", "from 0.1 to 5"],
  ["serve --follow udpin://127.0.0.1:0 --fault shove@1s", "only followed"],
  ["serve --camera mid360 --camera-format 16UC1", "a lidar sends clouds"],
  ["serve --camera d435 --set simulator.stereo.textureless=[barn]", 'no model "barn"'],
  ["serve --real-time-factor 0", "from 0.1 to 10"],
  ["serve --parameter-names 4.7", "is for --autopilot ardupilot"],
  ["serve --autopilot ardupilot --parameter-names 4.7 --param WPNAV_ACCEL=700", "WP_ACC"],
  ["serve --camera-port 70000", "from 0 to 65535"],
])("%s is refused with its cause", async (line, cause) => {
  expect(await run(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
});
