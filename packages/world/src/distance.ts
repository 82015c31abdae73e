import { cross, dot, norm, subtract, type Vec3 } from "@goshawk/geometry";
import type { Scene, Solid } from "./scene.ts";

export interface Nearest {
  distance: number;
  model: string | undefined;
}

/** The least signed distance to any shape, and whose it is; `reach` and no model if none is nearer. */
export function findNearest(scene: Scene, point: Vec3, reach: number): Nearest {
  const nearest: Nearest = { distance: reach, model: undefined };
  const offer = (distance: number, model: string): void => {
    if (!(distance < nearest.distance)) return;
    nearest.distance = distance;
    nearest.model = model;
  };
  for (const plane of scene.planes) offer(dot(subtract(point, plane.point), plane.normal), plane.model);

  const { tree } = scene;
  const coordinates = Float64Array.of(point[0], point[1], point[2]);
  const visit = (node: number): void => {
    // A box that holds the point may hold a solid that it is deeper inside.
    if (Math.sqrt(tree.squaredDistance(node, coordinates)) > Math.max(nearest.distance, 0)) return;
    if (node < tree.leaves) return offer(distanceToLeaf(scene, node, point), scene.body(node).model);
    const side = tree.nearerSide(node, coordinates);
    visit(tree.child(node, side));
    visit(tree.child(node, 1 - side));
  };
  if (tree.root !== undefined) visit(tree.root);
  return nearest;
}

function distanceToLeaf(scene: Scene, leaf: number, point: Vec3): number {
  const { form, firstLeaf } = scene.body(leaf);
  if (form.kind === "mesh") return distanceToTriangle(form.triangles, 9 * (leaf - firstLeaf), point);
  if (form.kind !== "voxels") return distanceToSolid(form, point);
  const { boxes } = scene.tree;
  const excess = (axis: number): number =>
    Math.max(boxes[6 * leaf + axis] - point[axis], point[axis] - boxes[6 * leaf + 3 + axis]);
  return signedDistance(excess(0), excess(1), excess(2));
}

function distanceToSolid({ kind, centre, axes, half }: Solid, point: Vec3): number {
  const offset = subtract(point, centre);
  if (kind === "sphere") return norm(offset) - half[0];
  const x = Math.abs(dot(offset, axes[0]));
  const y = Math.abs(dot(offset, axes[1]));
  const z = Math.abs(dot(offset, axes[2]));
  if (kind === "box") return signedDistance(x - half[0], y - half[1], z - half[2]);
  return signedDistance(Math.sqrt(x * x + y * y) - half[0], -Infinity, z - half[2]);
}

/** From how far the point lies beyond the solid in each of three perpendicular directions. */
function signedDistance(x: number, y: number, z: number): number {
  const most = Math.max(x, y, z);
  return most <= 0 ? most : Math.sqrt(Math.max(x, 0) ** 2 + Math.max(y, 0) ** 2 + Math.max(z, 0) ** 2);
}

function distanceToTriangle(triangles: Float64Array, at: number, point: Vec3): number {
  const corner = (i: number): Vec3 => subtract([triangles[i], triangles[i + 1], triangles[i + 2]], point);
  const a = corner(at);
  const b = corner(at + 3);
  const c = corner(at + 6);
  const normal = cross(subtract(b, a), subtract(c, a));
  const doubleArea = norm(normal);
  const isAbove =
    dot(cross(a, b), normal) > 0 && dot(cross(b, c), normal) > 0 && dot(cross(c, a), normal) > 0;
  if (isAbove && doubleArea > 1e-12) return Math.abs(dot(a, normal)) / doubleArea;
  return Math.min(originToSegment(a, b), originToSegment(b, c), originToSegment(c, a));
}

function originToSegment(from: Vec3, to: Vec3): number {
  const step = subtract(to, from);
  const share = Math.min(Math.max(-dot(from, step) / (dot(step, step) || 1), 0), 1);
  return norm([from[0] + share * step[0], from[1] + share * step[1], from[2] + share * step[2]]);
}
