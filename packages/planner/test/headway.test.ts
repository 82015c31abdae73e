import { Surroundings } from "@goshawk/collision";
import { distance } from "@goshawk/geometry";
import { ViewpointFinder } from "../src/gaze/viewpoint.ts";
import { Headway } from "../src/progress/headway.ts";
import { KnownWorld, START } from "./known-world.ts";

test("a look is headway once for each place", () => {
  const headway = new Headway();
  const waitedAt = (time) => headway.secondsWithout(time, START, 10);
  waitedAt(0);
  headway.lookedFrom(4, [1.1, 0.1, 1.1]);
  expect(waitedAt(5)).toBe(1);
  headway.lookedFrom(8, [1.2, 0.2, 1.2]);
  expect(waitedAt(9)).toBe(5);
});

test("giving way stops the count, and does not start it anew", () => {
  const headway = new Headway();
  const waitedAt = (time) => headway.secondsWithout(time, START, 10);
  waitedAt(10);
  expect(waitedAt(13)).toBe(3);
  headway.excuse(14);
  headway.excuse(40);
  expect(waitedAt(42)).toBe(5);
});

test("a retreat leads back along the way that the vehicle came, round its bend", () => {
  const { settings, map, open } = new KnownWorld();
  const finder = new ViewpointFinder(settings, new Surroundings(map), open);
  const here = [3, 1, 1.1];
  expect(finder.retreat([here], START)).toBeUndefined();
  for (let x = 0; x <= 3; x += 0.05) finder.pass([x, 0, 1.1]);
  for (let y = 0; y <= 1; y += 0.05) finder.pass([3, y, 1.1]);
  const { position } = finder.retreat([here], START)!;
  expect(position[1]).toBe(0);
  expect(distance(position, here)).toBeGreaterThan(1.5);
  expect(distance(position, here)).toBeLessThan(2);
});
