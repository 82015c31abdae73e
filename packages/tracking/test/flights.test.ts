import { add, distance, norm } from "@goshawk/geometry";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { GOAL, Rig } from "./rig.ts";

const RADIUS = 0.3;

test("TRACKING-6: a flight outlives a jump, and gets a new map exactly if the old one is spoiled", () => {
  const jumps = fc.oneof(
    fc.tuple(real(-0.08, 0.08), real(-0.05, 0.05)),
    fc.tuple(real(0.3, 2), real(-0.05, 0.05)),
    fc.tuple(fc.constant(0), real(0.1, 1)),
  );
  checkProperty(
    fc.noBias(fc.tuple(real(1.5, 4), jumps)),
    ([when, [north, turn]], reach) => {
      // A small turn corrects the heading, and a large one upsets it.
      const rig = new Rig(Math.abs(turn) < 0.1 ? -turn : 0).fly(when);
      const isSpoiled = Math.abs(north) + 3 * Math.abs(turn) > 0.25;
      const { fused } = rig;
      expect(norm(rig.vehicle.velocity)).toBeGreaterThan(1);
      rig.jump([0, north, 0], turn);
      if (isSpoiled)
        expect(rig.fly(10, () => rig.recoveries.includes("newMap")).fused - fused).toBeLessThanOrEqual(1);
      rig.fly(30);
      expect([rig.navigator.status.phase, rig.maps, rig.recoveries]).toEqual(
        isSpoiled ? ["reached", 2, ["stopForMap", "newMap"]] : ["reached", 1, []],
      );
      expect(distance(rig.estimate.position, GOAL)).toBeLessThan(0.25);
      expect(rig.clearance).toBeGreaterThan(RADIUS);
      reach(isSpoiled ? "spoiled" : "absorbed");
    },
    { runs: 8, reach: { spoiled: 0.2, absorbed: 0.1 } },
  );
});

test.each([
  [1.8, ["slow"]],
  [6, ["slow", "replan"]],
])("after a shove of %f m/s the flight goes on, by way of %j", (speed, recoveries) => {
  const rig = new Rig().fly(1.5);
  rig.vehicle.velocity = add(rig.vehicle.velocity, [0, speed, 0]);
  rig.fly(30);
  expect([rig.navigator.status.phase, rig.maps, [...new Set(rig.recoveries)]]).toEqual([
    "reached",
    1,
    recoveries,
  ]);
  expect(distance(rig.vehicle.position, GOAL)).toBeLessThan(0.25);
  expect(rig.clearance).toBeGreaterThan(RADIUS);
});

test("a vehicle that is shoved off again and again is given up, at rest, and takes no new goal", () => {
  const rig = new Rig();
  for (let shove = 0; shove < 8 && !rig.navigator.failure; shove++) {
    rig.vehicle.velocity = add(rig.vehicle.velocity, [0, 6, 0]);
    rig.fly(3);
  }
  rig.navigator.setGoal(GOAL);
  rig.fly(10);
  expect(rig.navigator.failure.reason).toMatch(/m off the path/);
  expect([rig.navigator.status.phase, rig.setpoints.reference.velocity]).toEqual(["stopped", [0, 0, 0]]);
});

test("a jump out of the altitude band ends the flight", () => {
  const rig = new Rig().fly(2);
  rig.jump([0, 0, 3], 0);
  rig.fly(10);
  expect(rig.navigator.failure).toEqual({
    cause: "jump",
    reason: expect.stringMatching(/outside planner.altitude/),
  });
  expect([rig.navigator.status.phase, rig.maps]).toEqual(["stopped", 1]);
});

test("a fourth new map within a minute ends the flight", () => {
  const rig = new Rig();
  for (let jump = 0; jump < 4; jump++) {
    rig.fly(0.5).jump([0, 0.5, 0], 0);
    rig.fly(10, () => rig.maps > jump + 1 || rig.navigator.failure);
  }
  expect([rig.navigator.failure?.cause, rig.maps]).toEqual(["jump", 4]);
});

test("a stop during a recovery is final", () => {
  const rig = new Rig().fly(2);
  rig.jump([0, 1, 0], 0);
  rig.navigator.stop("asked");
  rig.fly(8, () => false);
  expect([rig.navigator.status, rig.maps]).toEqual([{ phase: "stopped", reason: "asked" }, 1]);
});
