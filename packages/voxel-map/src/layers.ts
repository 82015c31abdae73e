import { perAxis } from "@goshawk/geometry";
import { z } from "zod";
import { cellOf, type Cell } from "./box.ts";
import { Records } from "./records.ts";
import { Ring } from "./ring.ts";

const MAX_CELLS = 32e6;
const MAX_EDGE = 992;
const MAX_MEMORY: Cell = [992, 992, 128];
const MAX_INFLATION_CELLS = 31;

const positive = z.number().positive();
const length = z.number().min(0);

const mapOptionsSchema = z
  .strictObject({
    /** Edge of a cell, m. */
    voxel: positive.default(0.1),
    /** Extent of the window, m. */
    size: z.tuple([positive, positive, positive]).readonly().default([20, 20, 4]),
    /** A cell is inflated if its centre is within this of an occupied voxel's shape, m. */
    inflation: length.default(0),
    /** Whether it takes two points a quarter of the plan's diagonal from either end instead, which closes fewer gaps. */
    halfSteps: z.boolean().default(false),
    /** The heights between which cells are inflated at all, m. */
    inflatedBetween: z.tuple([z.number(), z.number()]).readonly().optional(),
    /** Extent over which obstacles are kept, where that is more than the window, m. */
    memory: z.tuple([length, length, length]).readonly().default([0, 0, 0]),
    /** Whether the buffer is a SharedArrayBuffer. */
    shared: z.boolean().default(false),
  })
  .refine(({ inflation, voxel }) => inflation <= MAX_INFLATION_CELLS * voxel, {
    error: `inflation may be at most ${MAX_INFLATION_CELLS} voxels`,
  })
  .refine(({ size, voxel }) => withinLimits(cellsAcross(size, voxel)), {
    error: `a map may have at most ${MAX_CELLS} cells, and ${MAX_EDGE} on a side`,
  });

export type MapOptions = z.input<typeof mapOptionsSchema>;

function cellsAcross(size: Cell, voxel: number): Cell {
  return perAxis((axis) => Math.max(Math.round(size[axis] / voxel), 1));
}

function withinLimits(cells: Cell): boolean {
  return cells[0] * cells[1] * cells[2] <= MAX_CELLS && Math.max(...cells) <= MAX_EDGE;
}

/** Views on a map's one buffer. */
export interface Layers {
  readonly voxel: number;
  readonly inflation: number;
  readonly inflatedBetween: readonly [number, number];
  readonly lock: Int32Array;
  /** Rises with every change. */
  readonly version: Int32Array;
  readonly window: Ring;
  /** Holds the window. */
  readonly memory: Ring;
  /** One bit for each cell of the window. */
  readonly free: Int32Array;
  /** Unknown, but occupied until lately, and keeping that shape. */
  readonly doubted: Int32Array;
  /** One bit for each cell of the memory. */
  readonly occupied: Int32Array;
  /** One layer for each point at which a cell is sampled. */
  readonly inflated: readonly Int32Array[];
  readonly records: Records;
}

/** The first field of the buffer. */
const FORMAT_VERSION = 2;
const SHAPE_FIELDS = 12;
const STATE_FIELDS = 8;
const HEADER_BYTES = 8 * SHAPE_FIELDS + 4 * STATE_FIELDS;

export function allocateMap(options: MapOptions): ArrayBufferLike {
  const parsed = mapOptionsSchema.safeParse(options);
  if (!parsed.success) throw new RangeError(z.prettifyError(parsed.error));
  const { voxel, size, inflation, halfSteps, inflatedBetween, memory, shared } = parsed.data;
  const windowSize = cellsAcross(size, voxel);
  const memorySize = perAxis((axis) =>
    Math.max(windowSize[axis], Math.min(Math.round(memory[axis] / voxel), MAX_MEMORY[axis])),
  );
  const samples = halfSteps ? 2 : 1;
  const bytes = bytesFor(
    new Ring(
      cellOf((axis) => windowSize[axis]),
      new Int32Array(3),
    ),
    new Ring(
      cellOf((axis) => memorySize[axis]),
      new Int32Array(3),
    ),
    samples,
  );
  const buffer = shared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  new Float64Array(buffer, 0, SHAPE_FIELDS).set([
    FORMAT_VERSION,
    voxel,
    inflation,
    ...windowSize,
    ...memorySize,
    samples,
    ...(inflatedBetween ?? [-Infinity, Infinity]),
  ]);
  const layers = viewLayers(buffer);
  layers.window.origin.set(perAxis((axis) => -(windowSize[axis] >> 1)));
  layers.memory.origin.set(perAxis((axis) => -(memorySize[axis] >> 1)));
  return buffer;
}

export function viewLayers(buffer: ArrayBufferLike): Layers {
  if (buffer.byteLength < HEADER_BYTES) refuse(buffer);
  const shape = new Float64Array(buffer, 0, SHAPE_FIELDS);
  const state = new Int32Array(buffer, 8 * SHAPE_FIELDS, STATE_FIELDS);
  const window = new Ring(
    cellOf((axis) => shape[3 + axis]),
    state.subarray(2, 5),
  );
  const memory = new Ring(
    cellOf((axis) => shape[6 + axis]),
    state.subarray(5, 8),
  );
  const samples = shape[9];
  if (shape[0] !== FORMAT_VERSION || buffer.byteLength !== bytesFor(window, memory, samples)) refuse(buffer);
  let offset = HEADER_BYTES;
  const next = (words: number): Int32Array =>
    new Int32Array(buffer, (offset += 4 * words) - 4 * words, words);
  return {
    voxel: shape[1],
    inflation: shape[2],
    inflatedBetween: [shape[10], shape[11]],
    lock: state.subarray(0, 1),
    version: state.subarray(1, 2),
    window,
    memory,
    free: next(window.cells / 32),
    doubted: next(window.cells / 32),
    occupied: next(memory.cells / 32),
    inflated: Array.from({ length: samples }, () => next(memory.cells / 32)),
    records: new Records(window, memory, next(Records.wordsFor(window, memory))),
  };
}

function bytesFor(window: Ring, memory: Ring, samples: number): number {
  return (
    HEADER_BYTES +
    (2 * window.cells + (1 + samples) * memory.cells) / 8 +
    4 * Records.wordsFor(window, memory)
  );
}

function refuse({ byteLength }: ArrayBufferLike): never {
  throw new RangeError(`the buffer of ${byteLength} bytes does not hold a map of version ${FORMAT_VERSION}`);
}
