import { rotate, scale, type Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { BoxTree } from "./box-tree.ts";
import { MAX_COORDINATE, MAX_PARTS, overLimit } from "./limits.ts";
import { partCount, type Bounds, type Model, type Shape, type ShapeOf } from "./shapes.ts";

export type Axes = readonly [Vec3, Vec3, Vec3];

/** A box, cylinder or sphere with its axes worked out. The half sizes of round ones start with the radius. */
export interface Solid {
  readonly kind: "box" | "cylinder" | "sphere";
  readonly centre: Vec3;
  readonly axes: Axes;
  readonly half: Vec3;
}

interface Body {
  readonly model: string;
  readonly firstLeaf: number;
  readonly form: Solid | ShapeOf<"mesh" | "voxels">;
}

export const WORLD_AXES: Axes = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Models arranged for queries: each solid, triangle and box of voxels is a leaf of one tree. */
export class Scene {
  readonly planes: (ShapeOf<"plane"> & { readonly model: string })[] = [];
  readonly tree: BoxTree;
  private readonly bodies: Body[] = [];
  private readonly bodyOfLeaf: Uint32Array;

  constructor(models: readonly Model[]) {
    let leaves = 0;
    for (const { name, shapes } of models) {
      for (const shape of shapes) {
        if (shape.kind === "plane") {
          this.planes.push({ ...shape, model: name });
        } else {
          this.bodies.push({ model: name, firstLeaf: leaves, form: formOf(shape) });
          leaves += partCount(shape);
        }
      }
    }
    if (leaves > MAX_PARTS) throw new InputError(`the world ${overLimit(MAX_PARTS, "shapes and triangles")}`);
    this.bodyOfLeaf = new Uint32Array(leaves);
    this.tree = new BoxTree(leaves, (boxes) => {
      this.bodies.forEach((body, index) => {
        const end = this.bodies[index + 1]?.firstLeaf ?? leaves;
        this.bodyOfLeaf.fill(index, body.firstLeaf, end);
        writeBounds(body, boxes.subarray(6 * body.firstLeaf, 6 * end));
      });
    });
  }

  /** Around everything but planes. */
  get bounds(): Bounds | undefined {
    const { boxes, root } = this.tree;
    const corner = (at: number): Vec3 => [boxes[at], boxes[at + 1], boxes[at + 2]];
    return root === undefined ? undefined : { min: corner(6 * root), max: corner(6 * root + 3) };
  }

  body(leaf: number): Body {
    return this.bodies[this.bodyOfLeaf[leaf]];
  }
}

function formOf(shape: Exclude<Shape, { kind: "plane" }>): Body["form"] {
  if (shape.kind === "mesh" || shape.kind === "voxels") return shape;
  if (shape.kind === "sphere") {
    const { centre, radius } = shape;
    return { kind: "sphere", centre, axes: WORLD_AXES, half: [radius, radius, radius] };
  }
  const [x, y, z] = WORLD_AXES.map((axis) => rotate(shape.pose.orientation, axis));
  const half: Vec3 =
    shape.kind === "box" ? scale(shape.size, 0.5) : [shape.radius, shape.radius, shape.length / 2];
  return { kind: shape.kind, centre: shape.pose.position, axes: [x, y, z], half };
}

function writeBounds({ form, model }: Body, boxes: Float64Array): void {
  if (form.kind === "mesh") writeTriangleBounds(form.triangles, boxes);
  else if (form.kind === "voxels") writeVoxelBounds(form, boxes);
  else writeSolidBounds(form, boxes);
  for (let i = 0; i < boxes.length; i++) {
    if (Math.abs(boxes[i]) <= MAX_COORDINATE) continue;
    throw new InputError(
      `model "${model}" reaches ${"xyz"[i % 3]} = ${boxes[i]}; the limit is ${MAX_COORDINATE / 1000} km from the origin`,
    );
  }
}

function writeTriangleBounds(triangles: Float64Array, boxes: Float64Array): void {
  for (let from = 0, to = 0; from < triangles.length; from += 6, to += 3) {
    for (let axis = 0; axis < 3; axis++, from++, to++) {
      boxes[to] = Math.min(triangles[from], triangles[from + 3], triangles[from + 6]);
      boxes[to + 3] = Math.max(triangles[from], triangles[from + 3], triangles[from + 6]);
    }
  }
}

function writeVoxelBounds(voxels: ShapeOf<"voxels">, boxes: Float64Array): void {
  for (let i = 0; i < boxes.length; i++)
    boxes[i] = voxels.origin[i % 3] + voxels.boxes[i] * voxels.resolution;
}

function writeSolidBounds({ kind, centre, axes, half }: Solid, box: Float64Array): void {
  for (let axis = 0; axis < 3; axis++) {
    const [x, y, z] = axes.map((direction, i) => Math.abs(direction[axis]) * half[i]);
    const reach = (kind === "cylinder" ? Math.hypot(x, y) : x + y) + z;
    box[axis] = centre[axis] - reach;
    box[axis + 3] = centre[axis] + reach;
  }
}
