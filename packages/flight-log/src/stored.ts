// Our own channels, /goshawk/<kind>: each record as JSON, and back.
// Lichtblick reads no unions, tuples or arrays of arrays in a schema, so paths are stored flat.
import type { Path, Quaternion, Vec3 } from "@goshawk/geometry";
import { z } from "zod";
import type { LogRecord, RecordOf } from "./records.ts";

export const FORMAT_VERSION: number = 1;
export const HEADER_NAME: string = "goshawk";
export const TOPIC_PREFIX: string = "/goshawk/";

type Report = RecordOf<"replan">["report"];
type Option = Report["options"][number];

const numbers = z.array(z.number());
const vector = numbers.length(3).transform(([x, y, z]): Vec3 => [x, y, z]);
const quaternion = numbers.length(4).transform(([x, y, z, w]): Quaternion => [x, y, z, w]);
const path = numbers
  .refine((flat) => flat.length % 3 === 0)
  .transform((flat): Path =>
    Array.from({ length: flat.length / 3 }, (_, i) => [flat[3 * i], flat[3 * i + 1], flat[3 * i + 2]]),
  );
const triples = z
  .string()
  .meta({ contentEncoding: "base64" })
  .transform((text) => new Uint8Array(Buffer.from(text, "base64")).buffer)
  .refine((buffer) => buffer.byteLength % 12 === 0);
const voxels = triples.transform((buffer) => new Int32Array(buffer));
const time = z.number();

/** Causes and phases are only shown, so the planner can add one without a new format version. */
function label<Known extends string>(): z.ZodType<Known> {
  return z.string().transform((text) => text as Known);
}

const option = z.object({
  path,
  jerkPart: path,
  velocityPart: path,
  distancePart: path,
  rejected: z.array(z.object({ end: vector, cause: label<Option["rejected"][number]["cause"]>() })),
  cost: z.object({ jerk: z.number(), velocity: z.number(), distance: z.number() }).optional(),
});

const report = z.object({
  time,
  start: vector,
  innerRadius: z.number(),
  outerRadius: z.number(),
  options: z.array(option),
  chosen: z.int().min(0).optional(),
  failure: z.string().optional(),
  reversed: z.boolean(),
  stageMs: z.object({ goal: time, search: time, primitive: time, collision: time, cost: time }),
  totalMs: z.number(),
});

const mover = z.object({
  id: z.int(),
  time,
  position: vector,
  velocity: vector,
  halfSize: vector,
  seenFor: time,
  unseenFor: time,
  positionDeviation: vector,
  velocityDeviation: vector,
  acceleration: vector,
});

const pose = z.object({ position: vector, orientation: quaternion });
const script = z.object({
  waypoints: z.array(z.object({ time, pose })).min(1),
  loop: z.boolean(),
  delay: time,
});

const shape = z.object({
  name: z.string(),
  kind: z.enum(["box", "cylinder", "sphere", "plane", "mesh", "points"]),
  pose,
  size: vector,
  vertices: triples.transform((buffer) => new Float32Array(buffer)),
  actor: z.int().min(0).optional(),
});

export const storedSchemas: {
  readonly [Kind in LogRecord["kind"]]: z.ZodType<Omit<RecordOf<Kind>, "kind">>;
} = {
  vehicle: z.object({
    time,
    position: vector,
    orientation: quaternion,
    velocity: vector,
    clearance: z.number().optional(),
  }),
  setpoint: z.object({
    time,
    position: vector,
    velocity: vector,
    acceleration: vector,
    jerk: vector,
    yaw: z.number(),
    yawRate: z.number(),
  }),
  fusion: z.object({
    time,
    ms: z.number(),
    change: z.object({
      voxel: z.number().positive(),
      added: voxels,
      removed: voxels,
      min: vector,
      max: vector,
    }),
  }),
  replan: z.object({ time, report }),
  status: z.object({
    time,
    status: z.object({ phase: label<RecordOf<"status">["status"]["phase"]>(), reason: z.string() }),
  }),
  warning: z.object({ time, cause: label<RecordOf<"warning">["cause"]>(), message: z.string() }),
  world: z.object({ time, shapes: z.array(shape), scripts: z.array(script).optional() }),
  movers: z.object({ time, movers: z.array(mover) }),
  goal: z.object({ time, position: vector }),
  reset: z.object({ time }),
  text: z.object({ time, level: z.enum(["info", "warning", "error"]), message: z.string() }),
  outcome: z.object({ time, outcome: z.string(), reason: z.string() }),
};

/** The record's JSON on its own channel; the topic carries the kind. */
export function toStored(record: LogRecord): object {
  return { ...record, ...convertedFields(record), kind: undefined };
}

function convertedFields(record: LogRecord): object {
  switch (record.kind) {
    case "vehicle":
      return Number.isFinite(record.clearance) ? {} : { clearance: undefined };
    case "fusion": {
      const { change } = record;
      return { change: { ...change, added: base64(change.added), removed: base64(change.removed) } };
    }
    case "replan":
      return { report: { ...record.report, options: record.report.options.map(storedOption) } };
    case "world":
      return { shapes: record.shapes.map((piece) => ({ ...piece, vertices: base64(piece.vertices) })) };
    default:
      return {};
  }
}

function storedOption({ path, jerkPart, velocityPart, distancePart, rejected, cost }: Option): object {
  return {
    path: flatten(path),
    jerkPart: flatten(jerkPart),
    velocityPart: flatten(velocityPart),
    distancePart: flatten(distancePart),
    rejected,
    cost: cost && {
      jerk: finite(cost.jerk),
      velocity: finite(cost.velocity),
      distance: finite(cost.distance),
    },
  };
}

/** JSON has no infinity. */
function finite(cost: number): number {
  return Number.isFinite(cost) ? cost : Number.MAX_VALUE;
}

function flatten(points: Path): number[] {
  const flat: number[] = [];
  for (const point of points) flat.push(point[0], point[1], point[2]);
  return flat;
}

export function base64(array: ArrayBufferView): string {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString("base64");
}
