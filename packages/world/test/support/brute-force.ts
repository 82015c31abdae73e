// Distances and ray casts shape by shape, by other methods than the package's own.
import {
  add,
  clamp,
  cross,
  distance,
  dot,
  invertPose,
  norm,
  rotate,
  scale,
  subtract,
  type Pose,
  type Vec3,
} from "@goshawk/geometry";
import type { Shape } from "../../src/index.ts";

type Piece = Exclude<Shape, { kind: "mesh" | "voxels" }> | { kind: "triangle"; corners: Vec3[] };

const vec = (component: (axis: number) => number): Vec3 => [component(0), component(1), component(2)];
const turnInto = (pose: Pose, direction: Vec3) => rotate(invertPose(pose).orientation, direction);
const moveInto = (pose: Pose, point: Vec3) => turnInto(pose, subtract(point, pose.position));

export function piecesOf(shape: Shape): Piece[] {
  if (shape.kind === "mesh") {
    return Array.from({ length: shape.triangles.length / 9 }, (_, i) => ({
      kind: "triangle",
      corners: [0, 3, 6].map((corner) => vec((axis) => shape.triangles[9 * i + corner + axis])),
    }));
  }
  if (shape.kind !== "voxels") return [shape];
  return Array.from({ length: shape.boxes.length / 6 }, (_, i) => {
    const [low, high] = [0, 3].map((end) =>
      vec((axis) => shape.boxes[6 * i + end + axis] * shape.resolution),
    );
    const position = add(shape.origin, scale(add(low, high), 0.5));
    return { kind: "box", pose: { position, orientation: [0, 0, 0, 1] }, size: subtract(high, low) };
  });
}

export function distanceTo(piece: Piece, point: Vec3): number {
  if (piece.kind === "plane") return dot(piece.normal, subtract(point, piece.point));
  if (piece.kind === "sphere") return distance(point, piece.centre) - piece.radius;
  if (piece.kind === "triangle") return toTriangle(piece.corners.map((corner) => subtract(corner, point)));
  const [x, y, z] = moveInto(piece.pose, point);
  const local: Vec3 = piece.kind === "box" ? [x, y, z] : [Math.hypot(x, y), 0, z];
  const half = piece.kind === "box" ? scale(piece.size, 0.5) : [piece.radius, Infinity, piece.length / 2];
  const outside = distance(
    local,
    vec((axis) => clamp(local[axis], -half[axis], half[axis])),
  );
  return outside > 0 ? outside : -Math.min(...local.map((value, axis) => half[axis] - Math.abs(value)));
}

/** Distance is convex over a triangle, so nested ternary searches find its least value. */
function toTriangle([a, b, c]: Vec3[]): number {
  const least = (value: (share: number) => number) => {
    let [low, high] = [0, 1];
    for (let step = 0; step < 45; step++) {
      const third = (high - low) / 3;
      if (value(low + third) < value(high - third)) high -= third;
      else low += third;
    }
    return value(low);
  };
  return least((share) => {
    const [from, to] = [b, c].map((end) => add(a, scale(subtract(end, a), share)));
    const step = subtract(to, from);
    if (dot(from, step) >= 0) return norm(from);
    return dot(to, step) <= 0 ? norm(to) : norm(cross(from, step)) / norm(step);
  });
}

/** The least t > 0 at which origin + t·direction is on the surface. */
export function castRay(piece: Piece, origin: Vec3, direction: Vec3): number {
  return Math.min(...crossings(piece, origin, direction).filter((t) => t > 0));
}

function crossings(piece: Piece, origin: Vec3, direction: Vec3): number[] {
  if (piece.kind === "plane")
    return [dot(piece.normal, subtract(piece.point, origin)) / dot(piece.normal, direction)];
  if (piece.kind === "sphere") return atRadius(subtract(origin, piece.centre), direction, piece.radius);
  if (piece.kind === "triangle") {
    const [a, b, c] = piece.corners.map((corner) => subtract(corner, origin));
    const sides = [cross(a, b), cross(b, c), cross(c, a)].map((normal) => dot(normal, direction));
    const normal = cross(subtract(b, a), subtract(c, a));
    const isWithin = sides.every((side) => side > 0) || sides.every((side) => side < 0);
    return isWithin ? [dot(normal, a) / dot(normal, direction)] : [];
  }
  const [from, along] = [moveInto(piece.pose, origin), turnInto(piece.pose, direction)];
  const slab = (axis: number, size: number) =>
    [-size / 2, size / 2].map((side) => (side - from[axis]) / along[axis]);
  const intervals =
    piece.kind === "box"
      ? piece.size.map((size, axis) => slab(axis, size))
      : [slab(2, piece.length), atRadius([from[0], from[1], 0], [along[0], along[1], 0], piece.radius)];
  const entry = Math.max(...intervals.map((ends) => Math.min(...ends)));
  const exit = Math.min(...intervals.map((ends) => Math.max(...ends)));
  return entry <= exit ? [entry, exit] : [];
}

function atRadius(from: Vec3, along: Vec3, radius: number): number[] {
  const [a, b, c] = [dot(along, along), dot(from, along), dot(from, from) - radius ** 2];
  if (a === 0) return c < 0 ? [-Infinity, Infinity] : [];
  return b * b < a * c ? [] : [-1, 1].map((sign) => (-b + sign * Math.sqrt(b * b - a * c)) / a);
}
