import { vec3Schema, type Vec3 } from "@goshawk/geometry";
import { z } from "zod";

const isUnit = (vector: readonly number[]): boolean => Math.abs(Math.hypot(...vector) - 1) < 1e-6;
const length = z.number().nonnegative();
const pose = z.object({
  position: vec3Schema,
  orientation: z
    .tuple([z.number(), z.number(), z.number(), z.number()])
    .readonly()
    .refine(isUnit, "must be a unit quaternion"),
});

function records<T extends Float64Array | Int32Array>(type: string, size: number): z.ZodType<T> {
  // By its tag, as `instanceof` fails for an array from another realm.
  return z.custom<T>(
    (array) =>
      Object.prototype.toString.call(array) === `[object ${type}]` && (array as T).length % size === 0,
    `must be a ${type} whose length is a multiple of ${size}`,
  );
}

const shapeSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("box"), pose, size: z.tuple([length, length, length]).readonly() }),
  z.object({ kind: z.literal("cylinder"), pose, radius: length, length }),
  z.object({ kind: z.literal("sphere"), centre: vec3Schema, radius: length }),
  z.object({
    kind: z.literal("plane"),
    point: vec3Schema,
    normal: vec3Schema.refine(isUnit, "must be a unit vector"),
  }),
  z.object({ kind: z.literal("mesh"), triangles: records<Float64Array>("Float64Array", 9) }),
  z.object({
    kind: z.literal("voxels"),
    origin: vec3Schema,
    resolution: z.number().positive(),
    boxes: records<Int32Array>("Int32Array", 6),
  }),
]);

/** Makes a model an actor. Its shapes are given as at the first waypoint, where it is at time 0. */
const scriptSchema = z.object({
  waypoints: z
    .array(z.object({ time: length, pose }))
    .min(1)
    .refine((list) => list.every(({ time }, n) => n === 0 || time >= list[n - 1].time), "times must not fall")
    .readonly(),
  loop: z.boolean(),
  /** Seconds to wait before each cycle. */
  delay: length,
});

export const modelsSchema = z
  .array(
    z
      .object({
        name: z.string(),
        shapes: z.array(shapeSchema).readonly(),
        /** Its file gives it no collision, so Gazebo would draw it and let a vehicle through. */
        isVisualOnly: z.boolean().optional(),
        script: scriptSchema.optional(),
      })
      .refine(
        ({ shapes, script }) => !script || shapes.every(({ kind }) => kind !== "plane"),
        "a plane cannot move",
      ),
  )
  .readonly();

/**
 * Plain data in world coordinates. Boxes and cylinders are centred on their pose, cylinders along its z axis.
 * A plane is infinite and solid behind its normal. A mesh is a surface: three corners for each triangle.
 * Voxels are the low and high corner of each box, at `origin + index * resolution`.
 */
export type Shape = z.infer<typeof shapeSchema>;
export type ShapeOf<Kind extends Shape["kind"]> = Extract<Shape, { kind: Kind }>;
export type Model = z.infer<typeof modelsSchema>[number];

export interface Bounds {
  readonly min: Vec3;
  readonly max: Vec3;
}

export const GROUND: Model = {
  name: "ground_plane",
  shapes: [{ kind: "plane", point: [0, 0, 0], normal: [0, 0, 1] }],
};

/** How many solids, triangles or boxes of voxels a shape is made of. */
export function partCount(shape: Shape): number {
  if (shape.kind === "mesh") return shape.triangles.length / 9;
  return shape.kind === "voxels" ? shape.boxes.length / 6 : 1;
}
