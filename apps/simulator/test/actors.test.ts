import { resolveConfig, setting } from "@goshawk/config";
import { transformPoint, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import { createSensor } from "@goshawk/sensors";
import { World } from "@goshawk/world";
import { digestOf, packWorld, unpackWorld } from "../src/campaign/packed-world.ts";
import { ClearanceGauge } from "../src/flight/clearance.ts";
import { simulateFlight } from "../src/flight/index.ts";
import { describePoint } from "../src/inspect/contents.ts";
import { cutPlan } from "../src/inspect/plan.ts";

const level = (position: Vec3) => ({ position, orientation: [0, 0, 0, 1] as const });

function thrown(from: Vec3, to: Vec3, seconds: number): World {
  const waypoints = [
    { time: 0, pose: level(from) },
    { time: seconds, pose: level(to) },
  ];
  const shapes = [{ kind: "sphere", centre: from, radius: 0.5 } as const];
  return new World([{ name: "ball", shapes, script: { waypoints, loop: false, delay: 0 } }]);
}

test("an actor that a campaign's worker unpacks hits the vehicle when its script says", () => {
  const packed = packWorld(thrown([-4.8, 0, 1], [5.2, 0, 1], 1));
  const light = { camera: { width: 32, height: 24 }, planner: { voxel: 0.2, mapSize: [8, 8, 3] } };
  const config = resolveConfig([{ values: light, locate: () => "test" }]);
  const mission = { start: [0, 0, 1], goal: [6, 0, 1], seed: 0 } as const;
  const { outcome, reason, flightTime } = simulateFlight(
    unpackWorld(packed, digestOf(packed)),
    mission,
    config,
  );
  expect([outcome, reason]).toEqual(["collided", expect.stringContaining('hit "ball"')]);
  expect(flightTime).toBeCloseTo(0.41, 1);
});

test("a contact between two samples counts, though the vehicle stands still", () => {
  const gauge = new ClearanceGauge(thrown([-2, 0, 0], [2, 0, 0], 0.01), 0.3);
  expect(gauge.measure([0, 0, 0], 0)).toBe(1.5);
  gauge.pass([0, 0, 0], 0.005);
  expect(gauge.measure([0, 0, 0], 0.01)).toBe(-0.5);
});

function nearestOf(frame: SensorFrame): number {
  if (frame.kind === "depth") return frame.depth.filter((depth) => depth > 1).sort()[40];
  const xs = frame.points.filter((_, n) => n % 3 === 0).filter((x) => x > 1);
  return transformPoint(frame.pose, [xs.sort()[3], 0, 0])[0];
}

test.each(["d435", "mid360"])("a %s sees an actor where it is at the time", (preset) => {
  const config = resolveConfig([
    setting("camera.preset", preset, "test"),
    setting("simulator.droppedFrames", 0, "test"),
  ]);
  const sensor = createSensor(thrown([6, 0, 1.3], [2, 0, 1.3], 4), config, 1);
  sensor.track?.(2.9, level([0, 0, 1]));
  expect(Math.abs(nearestOf(sensor.capture(3, level([0, 0, 1]))!) - 2.5)).toBeLessThan(0.15);
});

test("inspect measures to an actor, and draws it, at the given time", () => {
  const world = thrown([0, 0, 1], [8, 0, 1], 4);
  expect(describePoint(world, { name: "Goal", point: [8, 0, 1] }, 3)).toMatch(/is 1.5 m from ball/);
  const { solid, west, north, cell } = cutPlan(world, { west: -1, east: 9, south: -1, north: 1 }, 1, 22, 3);
  expect([0, 6].map((x) => solid[north][x / cell - west])).toEqual([false, true]);
});
