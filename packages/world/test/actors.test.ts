import {
  add,
  normalize,
  pinhole,
  rotate,
  subtract,
  transformPoint,
  composePoses,
  invertPose,
  interpolatePoses,
  type Pose,
  type Vec3,
} from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import {
  DepthRenderer,
  generateWorld,
  RayCaster,
  toSdf,
  World,
  type Model,
  type Shape,
} from "../src/index.ts";
import { BALL, extent, link, load, model, worldFile } from "./support/files.ts";
import { buildScene, scenes } from "./support/scenes.ts";

function moved(shape: Shape, motion: Pose): Shape {
  if (shape.kind === "sphere") return { ...shape, centre: transformPoint(motion, shape.centre) };
  if (shape.kind === "box" || shape.kind === "cylinder")
    return { ...shape, pose: composePoses(motion, shape.pose) };
  if (shape.kind !== "mesh") return shape;
  const corners = Array.from({ length: shape.triangles.length / 3 }, (_, n) => {
    const [x, y, z] = shape.triangles.subarray(3 * n);
    return transformPoint(motion, [x, y, z]);
  });
  return { kind: "mesh", triangles: Float64Array.from(corners.flat()) };
}

test("WORLD-15: a world with actors is, at any time, the still world of their shapes moved there", () => {
  const intrinsics = pinhole(16, 12, 1.5);
  checkProperty(
    scenes,
    (scene, reach) => {
      const { models, point, pose, random } = buildScene({ ...scene, isAligned: false });
      const share = random();
      const still: Model[] = [];
      const world = new World(
        models.map((given) => {
          const [from, to] = [pose(), pose()];
          const moves = !["plane", "voxels"].includes(given.shapes[0].kind) && random() < 0.7;
          const motion = composePoses(interpolatePoses(from, to, share), invertPose(from));
          still.push(moves ? { ...given, shapes: [moved(given.shapes[0], motion)] } : given);
          const waypoints = [
            { time: 0, pose: from },
            { time: 2, pose: to },
          ];
          return moves ? { ...given, script: { waypoints, loop: true, delay: 1 } } : given;
        }),
      );
      const [time, frozen, eye] = [4 + 2 * share, new World(still), pose()];
      expect(world.distance(eye.position, Infinity, time)).toBeCloseTo(frozen.distance(eye.position), 5);
      const nearest = world.nearestModel(eye.position, time);
      expect(nearest).toBe(frozen.nearestModel(eye.position));
      reach(
        "an actor is nearest",
        world.models.some(({ name, script }) => name === nearest && script),
      );
      const [seen, wanted, first] = [0, 1, 2].map(() => new Float32Array(16 * 12));
      const renderer = new DepthRenderer(world, intrinsics, 9);
      renderer.render(eye, first);
      renderer.render(eye, seen, time);
      new DepthRenderer(frozen, intrinsics, 9).render(eye, wanted);
      const differs = (a: number, b: number) => a !== b && !(Math.abs(a - b) < 1e-3);
      expect(seen.filter((depth, pixel) => differs(depth, wanted[pixel]))).toHaveLength(0);
      reach(
        "the image changed",
        seen.some((depth, pixel) => differs(depth, first[pixel])),
      );
      const casters = [new RayCaster(world), new RayCaster(frozen)];
      for (let n = 0; n < 30; n++) {
        const ray = Float64Array.of(...eye.position, ...normalize(subtract(point(), eye.position)));
        expect(differs(casters[0].cast(ray, 7, time), casters[1].cast(ray, 7))).toBe(false);
        reach("a ray changed", differs(casters[0].cast(ray, 7), casters[1].cast(ray, 7)));
      }
    },
    { runs: 60, reach: { "an actor is nearest": 0.15, "the image changed": 0.3, "a ray changed": 0.3 } },
  );
});

const trajectory = (id: number, ...points: [number, string][]) =>
  `<trajectory id="${id}" type="walk">${points.map(([time, pose]) => `<waypoint><time>${time}</time><pose>${pose}</pose></waypoint>`).join("")}</trajectory>`;
const EAST = trajectory(0, [4, "8 0 1 0 0 0"], [0, "0 0 1 0 0 0"]);
const actor = (script: string, body = link(BALL)) =>
  load(
    "a.world",
    worldFile(`<actor name="a"><pose>-9 0 1 0 0 0</pose>${body}<script>${script}</script></actor>`),
  );
const eastings = (world: World, times: number[]) =>
  times.map((time) => Number((99.5 - world.distance([100, 0, 1], Infinity, time)).toFixed(6)));

test.each([
  ["loops by default", EAST, [0, 2, 6, 2, 4, 6]],
  ["stays at its end", `<loop>false</loop>${EAST}`, [0, 2, 6, 8, 8, 8]],
  ["waits before each cycle", `<delay_start>1.5</delay_start>${EAST}`, [0, 0, 3, 7, 8, 0]],
  ["is never started", `<auto_start>false</auto_start>${EAST}`, [0, 0, 0, 0, 0, 0]],
  ["has no waypoints", "", [-9, -9, -9, -9, -9, -9]],
  ["has two trajectories", trajectory(1, [1, "8 0 1 0 0 0"], [5, "4 0 1 0 0 0"]) + EAST, [0, 2, 6, 8, 7, 6]],
])("an actor that %s", (_, script, wanted) => {
  expect(eastings(actor(script), [0, 1, 3, 5, 6, 7])).toEqual(wanted);
});

test.each([
  ["feet", "0 0 0 1.57 0 0", 0],
  ["hips", "0 0 1.02 0 0 0", 0],
  ["feet upstairs", "0 0 3 0 0 0", 3],
])("a skin whose waypoint is at its %s is a standing person", (_, pose, floor) => {
  const world = actor(trajectory(0, [0, pose]), "<skin><filename>walk.dae</filename></skin>");
  expect(extent(world)).toEqual([-0.3, -0.3, floor, 0.3, 0.3, floor + 1.8]);
});

test("an actor's links turn with it, and the bounds hold its whole way", () => {
  const world = actor(
    trajectory(0, [0, "0 0 1 0 0 0"], [1, "0 0 1 0 0 2"]),
    link(BALL, "<pose>3 0 0 0 0 0</pose>"),
  );
  const centre: Vec3 = add([0, 0, 1], rotate([0, 0, Math.sin(0.5), Math.cos(0.5)], [3, 0, 0]));
  expect(world.distance(centre, Infinity, 0.5)).toBeCloseTo(-0.5);
  expect(world.bounds!.max[1]).toBeGreaterThanOrEqual(3.5);
  expect(world.topSpeed).toBeGreaterThanOrEqual(7);
});

test("a bad actor is refused by name", () => {
  expect(() => actor(trajectory(0, [-1, "0 0 0 0 0 0"]))).toThrow(
    /<time> must not be negative[^]*--ignore-model a$/,
  );
  expect(() => actor(EAST, link("<plane/>"))).toThrow(/<plane>, which cannot move/);
  expect(() => load("a.world", worldFile(model("m", BALL, '<actor name="a"/>')))).toThrow(
    /directly in the <world>/,
  );
});

test("a generated crowd leaves its start and goal clear, and moves alike once written and read", () => {
  const { world, start, goal } = generateWorld("crowd", 3);
  const copy = load("crowd.world", toSdf(world));
  expect(world.models.filter(({ script }) => script)).toHaveLength(20);
  const distances = new Set<number>();
  for (let time = 0; time < 200; time += 1.7) {
    expect(Math.min(world.distance(start, 9, time), world.distance(goal, 9, time))).toBe(start[2]);
    const distance = world.distance([20, 0, 2.5], 9, time);
    expect(copy.distance([20, 0, 2.5], 9, time)).toBeCloseTo(distance, 9);
    distances.add(distance);
  }
  expect(distances.size).toBeGreaterThan(30);
});
