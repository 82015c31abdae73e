import { parseAssignment, resolveConfig } from "@goshawk/config";
import { generateWorld, World } from "@goshawk/world";
import { simulateFlight } from "../src/flight/index.ts";

const field = new World([
  { name: "ground", shapes: [{ kind: "plane", point: [0, 0, 0], normal: [0, 0, 1] }] },
]);
const LIGHT = [
  "camera.width=96",
  "camera.height=72",
  "camera.rate=10",
  "planner.replanRate=12",
  "planner.mapSize=14,14,4",
  "camera.range=7",
];

function fly(world, start, goal, settings) {
  const config = resolveConfig([...LIGHT, ...settings].map((text) => parseAssignment("test", text)));
  const positions = [];
  const summary = simulateFlight(world, { start, goal, seed: 0, timeout: 60 }, config, {
    onSample: ({ setpoint }) => positions.push(setpoint.position),
  });
  return { ...summary, positions };
}

test("a camera that sees only 6° upward climbs by the body's pitch", () => {
  const narrow = ["camera.horizontalFov=69", "camera.height=54", "camera.mount.rotation=0,15,0"];
  const { outcome, distance } = fly(field, [0, 0, 1], [6, 0, 2.5], narrow);
  expect(outcome).toBe("reached");
  expect(distance).toBeLessThan(30);
});

test.each([
  [0.31, 0.1],
  [0.4, 0.3],
])(
  "a start at %d m, within a margin of %d m of the floor, is left, and the goal is not overshot",
  (height, margin) => {
    const { outcome, flightTime, positions } = fly(
      field,
      [0, 0, height],
      [8, 0, 1],
      [`vehicle.margin=${margin}`],
    );
    expect([outcome, flightTime < 7]).toEqual(["reached", true]);
    expect(Math.max(...positions.map(([x]) => x))).toBeLessThan(8.1);
  },
);

test("the way up through a building is found", () => {
  const { world, start, goal } = generateWorld("building", 0);
  expect(fly(world, start, goal, ["vehicle.limits={velocity: 3, acceleration: 5, jerk: 15}"]).outcome).toBe(
    "reached",
  );
});
