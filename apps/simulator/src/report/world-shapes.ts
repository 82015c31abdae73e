import type { WorldShape } from "@goshawk/flight-log";
import {
  add,
  distance,
  dot,
  lerp,
  scale,
  subtract,
  type Pose,
  type Quaternion,
  type Script,
  type Vec3,
} from "@goshawk/geometry";
import type { Shape, World } from "@goshawk/world";
import type { Mission } from "../flight/mission.ts";

type Piece = Omit<WorldShape, "name">;
type Voxels = Extract<Shape, { kind: "voxels" }>;

const NO_VERTICES = new Float32Array();
/** A voxel map of more boxes than this is shown as points. */
const MOST_BOXES = 5000;
const MOST_POINTS = 1_000_000;

/** The world in the log's terms. Vertices are relative to their shape, so they stay exact far from the origin. */
export function worldShapes(world: World, mission: Mission): WorldShape[] {
  let actors = 0;
  return world.models.flatMap(({ name, shapes, script }) => {
    const motion = script && { actor: actors++ };
    return shapes.flatMap((shape) => pieces(shape, mission)).map((piece) => ({ name, ...piece, ...motion }));
  });
}

/** What the shapes' `actor` counts in. */
export function worldScripts({ models }: World): Script[] {
  return models.flatMap(({ script }) => script ?? []);
}

function pieces(shape: Shape, mission: Mission): Piece[] {
  switch (shape.kind) {
    case "box":
      return [solid("box", shape.pose, shape.size)];
    case "cylinder":
      return [solid("cylinder", shape.pose, [2 * shape.radius, 2 * shape.radius, shape.length])];
    case "sphere":
      return [solid("sphere", upright(shape.centre), scale([2, 2, 2], shape.radius))];
    case "plane":
      return [patch(shape.point, shape.normal, mission)];
    case "mesh":
      return [mesh(shape.triangles)];
    case "voxels":
      return shape.boxes.length / 6 > MOST_BOXES ? [voxelPoints(shape)] : voxelBoxes(shape);
  }
}

function upright(position: Vec3): Pose {
  return { position, orientation: [0, 0, 0, 1] };
}

function solid(kind: Piece["kind"], pose: Pose, size: Vec3): Piece {
  return { kind, pose, size, vertices: NO_VERTICES };
}

/** The part of an endless plane that lies around the mission. */
function patch(point: Vec3, normal: Vec3, { start, goal, route }: Mission): Piece {
  const middle = lerp(start, goal, 0.5);
  const position = subtract(middle, scale(normal, dot(subtract(middle, point), normal)));
  const length = Math.hypot(normal[0], normal[1], 1 + normal[2]);
  const orientation: Quaternion =
    length < 1e-9 ? [1, 0, 0, 0] : [-normal[1] / length, normal[0] / length, 0, (1 + normal[2]) / length];
  const reach = (route?.waypoints ?? []).map(({ position: waypoint }) => 2 * distance(middle, waypoint));
  const width = Math.max(distance(start, goal), ...reach) + 40;
  return solid("plane", { position, orientation }, [width, width, 0]);
}

function mesh(triangles: Float64Array): Piece {
  const [x = 0, y = 0, z = 0] = triangles;
  const origin: Vec3 = [x, y, z];
  const vertices = new Float32Array(triangles.length);
  for (let i = 0; i < triangles.length; i++) vertices[i] = triangles[i] - origin[i % 3];
  return { kind: "mesh", pose: upright(origin), size: [0, 0, 0], vertices };
}

function voxelBoxes({ origin, resolution, boxes }: Voxels): Piece[] {
  const corner = (at: number): Vec3 =>
    add(origin, scale([boxes[at], boxes[at + 1], boxes[at + 2]], resolution));
  return Array.from({ length: boxes.length / 6 }, (_, box) => {
    const [low, high] = [corner(6 * box), corner(6 * box + 3)];
    return solid("box", upright(lerp(low, high, 0.5)), subtract(high, low));
  });
}

/** Voxel centres; where there would be too many, only every second, fourth, … along each box. */
function voxelPoints({ origin, resolution, boxes }: Voxels): Piece {
  let step = 1;
  while (pointCount(boxes, step) > Math.max(MOST_POINTS, boxes.length / 6)) step *= 2;
  const vertices = new Float32Array(3 * pointCount(boxes, step));
  let filled = 0;
  const put = (index: number, axis: number): void =>
    void (vertices[filled++] = (index - boxes[axis] + 0.5) * resolution);
  for (let at = 0; at < boxes.length; at += 6) {
    for (let i = boxes[at]; i < boxes[at + 3]; i += step) {
      for (let j = boxes[at + 1]; j < boxes[at + 4]; j += step) {
        for (let k = boxes[at + 2]; k < boxes[at + 5]; k += step) [i, j, k].forEach(put);
      }
    }
  }
  const pose = upright(add(origin, scale([boxes[0], boxes[1], boxes[2]], resolution)));
  return { kind: "points", pose, size: scale([step, step, step], resolution), vertices };
}

function pointCount(boxes: Int32Array, step: number): number {
  const along = (at: number): number => Math.ceil((boxes[at + 3] - boxes[at]) / step);
  let count = 0;
  for (let at = 0; at < boxes.length; at += 6) count += along(at) * along(at + 1) * along(at + 2);
  return count;
}
