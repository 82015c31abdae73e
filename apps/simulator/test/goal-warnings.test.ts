import { loadWorld, World } from "@goshawk/world";
import { join } from "node:path";
import { goalWarnings } from "../src/scenario/warnings.ts";
import { folder, POST_WORLD, save } from "./program.ts";

const SILO = `<model name="silo"><pose>20 0 1 0 0 0</pose><link name="l"><collision><geometry>
  <ellipsoid><radii>3 3 3</radii></ellipsoid></geometry></collision></link></model></world>`;

let world: World;
beforeAll(() => {
  save("farm.world", POST_WORLD.replace("</world>", SILO));
  world = loadWorld(join(folder, "farm.world"));
});

test.each([
  [[0, 0, 1], [2.5, 0, 1], /is inside the model "post"/],
  [[0, 0, 1], [3, 0, 1], /is 0.20 m from the model "post", within vehicle.radius/],
  [[0, 0, 1], [9, 0, -2], /inside the model "ground_plane".*z is up/],
  [[0, 0, 1], [20, 0, 1], /inside the model "silo", a closed mesh/],
  [[20, 0, 1], [0, 0, 1], /outside the model "silo", a closed mesh that holds the start/],
  [[0, 0, 1], [47.39, 8.54, 488], /is its frame right/],
  [[0, 0, 1], [465_000, 5_250_000, 1], /5270553 m from the start/],
])("from %j to %j is warned of", (start, goal, warning) => {
  expect(goalWarnings(world, { start, goal }, 0.3)).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [
    [0, 0, 1],
    [900, 0, 50],
  ],
  [
    [19, 0, 1],
    [21, 0, 1],
  ],
  [
    [5e6, 5e6, 400],
    [5e6 + 50, 5e6, 400],
  ],
])("from %j to %j is not", (start, goal) => {
  expect(goalWarnings(world, { start, goal }, 0.3)).toEqual([]);
});

test("a mesh with an opening may be entered", () => {
  const { triangles } = world.models[2].shapes[0];
  const open = new World([{ name: "silo", shapes: [{ kind: "mesh", triangles: triangles.slice(9 * 400) }] }]);
  expect(goalWarnings(open, { start: [0, 0, 1], goal: [20, 0, 1] }, 0.3)).toEqual([]);
});

test("an actor that starts on the goal is no reason to warn", () => {
  const waypoints = [2.5, 9].map((x, time) => ({
    time,
    pose: { position: [x, 0, 2], orientation: [0, 0, 0, 1] },
  }));
  const walking = new World([{ ...world.models[1], script: { waypoints, loop: false, delay: 0 } }]);
  expect(walking.distance([2.5, 0, 1])).toBeLessThan(0);
  expect(goalWarnings(walking, { start: [0, 0, 1], goal: [2.5, 0, 1] }, 0.3)).toEqual([]);
});
