import { add, scale, subtract, transformPoint, type Path, type Pose, type Vec3 } from "@goshawk/geometry";
import { poseOf, UPRIGHT, xyz, type Timestamp } from "./foxglove-values.ts";
import type { RecordOf, WorldShape } from "./records.ts";

const COLOR = {
  world: { r: 0.55, g: 0.6, b: 0.65, a: 0.6 },
  goal: { r: 0.3, g: 0.9, b: 0.5, a: 1 },
  sphere: { r: 0.6, g: 0.75, b: 1, a: 0.08 },
  paths: [
    { r: 1, g: 1, b: 1, a: 1 },
    { r: 0.7, g: 0.55, b: 1, a: 1 },
  ],
  jerk: { r: 0.3, g: 0.95, b: 0.55, a: 1 },
  velocity: { r: 0.3, g: 0.75, b: 1, a: 1 },
  distance: { r: 1, g: 0.8, b: 0.35, a: 1 },
  mover: { r: 1, g: 0.55, b: 0.2, a: 0.6 },
  rejected: { r: 1, g: 0.3, b: 0.35, a: 1 },
};

const EMPTY_ENTITY = {
  frame_id: "world",
  lifetime: { sec: 0, nsec: 0 },
  frame_locked: false,
  metadata: [],
  arrows: [],
  cubes: [],
  spheres: [],
  cylinders: [],
  lines: [],
  triangles: [],
  texts: [],
  models: [],
};

const LINE_STRIP = 0;

export function goalScene(timestamp: Timestamp, goal: Vec3): object {
  return scene(timestamp, "goal", { spheres: [ball(goal, 0.2, COLOR.goal)] });
}

/** The spheres, both paths, the rejected candidates, and the parts of the option that is flown. */
export function replanScene(timestamp: Timestamp, report: RecordOf<"replan">["report"]): object {
  const { start, options } = report;
  const spheres = [report.innerRadius, report.outerRadius].map((radius) => ball(start, radius, COLOR.sphere));
  const lines = options.flatMap(({ path }, index) => line(start, path, 1.5, COLOR.paths[index % 2]));
  for (const { rejected } of options)
    spheres.push(...rejected.map(({ end }) => ball(end, 0.06, COLOR.rejected)));
  const flown = options[report.chosen ?? -1];
  if (flown) {
    lines.push(
      ...line(start, flown.jerkPart, 5, COLOR.jerk),
      ...line(start, flown.velocityPart, 4, COLOR.velocity),
      ...line(start, flown.distancePart, 3, COLOR.distance),
    );
  }
  return scene(timestamp, "replan", { spheres, lines });
}

/** Each mover's box, and its way over the next second. */
export function moverScene(timestamp: Timestamp, movers: RecordOf<"movers">["movers"]): object {
  return scene(timestamp, "movers", {
    cubes: movers.map(({ position, halfSize }) => ({
      pose: poseOf({ ...UPRIGHT, position }),
      size: xyz(scale(halfSize, 2)),
      color: COLOR.mover,
    })),
    lines: movers.flatMap(({ position, velocity }) =>
      line(position, [position, add(position, velocity)], 3, COLOR.mover),
    ),
  });
}

export function actorFrame(actor: number): string {
  return `actor_${actor}`;
}

/** One entity for what stands, and one for each actor, in a frame of its own. */
export function worldScene(timestamp: Timestamp, shapes: readonly WorldShape[]): object {
  const groups = new Map<number | undefined, WorldShape[]>([[undefined, []]]);
  for (const shape of shapes) {
    if (!groups.has(shape.actor)) groups.set(shape.actor, []);
    groups.get(shape.actor)?.push(shape);
  }
  const entities = Array.from(groups, ([actor, own]) => {
    const id = actor === undefined ? "world" : actorFrame(actor);
    return {
      ...EMPTY_ENTITY,
      timestamp,
      id,
      frame_id: id,
      frame_locked: actor !== undefined,
      ...primitivesOf(own),
    };
  });
  return { deletions: [], entities };
}

function primitivesOf(shapes: readonly WorldShape[]): object {
  const solids = (kind: WorldShape["kind"], more: object = {}): object[] =>
    shapes
      .filter((shape) => shape.kind === kind)
      .map(({ pose, size }) => ({ pose: poseOf(pose), size: xyz(size), color: COLOR.world, ...more }));
  return {
    cubes: [...solids("box"), ...solids("plane")],
    spheres: solids("sphere"),
    cylinders: solids("cylinder", { bottom_scale: 1, top_scale: 1 }),
    triangles: shapes
      .filter((shape) => shape.kind === "mesh")
      .map(({ pose, vertices }) => ({
        pose: poseOf(pose),
        points: pointsOf(vertices).map(xyz),
        color: COLOR.world,
        colors: [],
        indices: [],
      })),
  };
}

/** All point clouds as one, since a topic shows only its latest message. */
export function worldPoints(shapes: readonly WorldShape[]): { pose: Pose; points: Float32Array } | undefined {
  const clouds = shapes.filter((shape) => shape.kind === "points");
  if (clouds.length === 0) return undefined;
  const { position } = clouds[0].pose;
  const points = clouds.flatMap(({ pose, vertices }) =>
    pointsOf(vertices).flatMap((point) => subtract(transformPoint(pose, point), position)),
  );
  return { pose: { ...UPRIGHT, position }, points: new Float32Array(points) };
}

function scene(timestamp: Timestamp, id: string, primitives: object): object {
  return { deletions: [], entities: [{ ...EMPTY_ENTITY, timestamp, id, ...primitives }] };
}

function ball(position: Vec3, radius: number, color: object): object {
  return { pose: poseOf({ ...UPRIGHT, position }), size: xyz([2 * radius, 2 * radius, 2 * radius]), color };
}

function line(origin: Vec3, path: Path, pixels: number, color: object): object[] {
  if (path.length < 2) return [];
  const pose = poseOf({ ...UPRIGHT, position: origin });
  const points = path.map((point) => xyz(subtract(point, origin)));
  const style = { thickness: pixels, scale_invariant: true, color, colors: [] };
  return [{ type: LINE_STRIP, pose, points, indices: [], ...style }];
}

function pointsOf(flat: Float32Array): Vec3[] {
  return Array.from({ length: flat.length / 3 }, (_, i) => [flat[3 * i], flat[3 * i + 1], flat[3 * i + 2]]);
}
