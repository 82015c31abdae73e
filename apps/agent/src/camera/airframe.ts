import { dot, invertPose, norm, rotate, subtract, type Pose } from "@goshawk/geometry";
import type { Unposed } from "./frame-pool.ts";
import type { Mask } from "./mask.ts";
import { forEachAround, gridOf, rangesOf, regionsFrom, type Grid } from "./range-image.ts";
import { findStuckCells } from "./stuck-pixels.ts";

export interface Situation {
  /** The sensor on the body. */
  readonly mount: Pose;
  readonly radius: number;
  /** Unless it surely flies, what is below its centre may be the ground. */
  readonly isFlying: boolean;
  /** Of a lidar's view, degrees. */
  readonly azimuth?: number;
}

export interface Airframe {
  readonly mask?: Mask;
  /** Pixels, or directions of a cloud. */
  readonly parts: number;
  readonly stuck: number;
  /** From the vehicle's centre to the nearest lasting return that is not masked, if that is close, m. */
  readonly nearestObstacle?: number;
}

const FEWEST_FRAMES = 5;
/** A turning propeller shows in only some frames, and a false match in one. */
const LASTING = 0.2;
/** Noise may carry the airframe's returns this far outside the ball, m. */
const SLACK = 0.06;
const CLOSE = 0.2;
/** Neighbours on one surface differ by less than this share of their range, and the noise. */
const SMOOTH = 0.1;
/** More of the view than this is a wall or a cover. A lidar that sits on the body sees much of it. */
const MOST_OF_VIEW = { depth: 1 / 3, cloud: 1 / 2 };
/** Returns blur along an outline. */
const RIM = { depth: 2, cloud: 1 };

/**
 * What stays with the sensor in about a second of its frames. To a still vehicle a still obstacle stays too, so that
 * is not enough: a part of the airframe lies inside the vehicle's ball, on no surface that goes on outside it.
 */
export function findAirframe(footage: readonly Unposed[], situation: Situation): Airframe {
  const last = footage[footage.length - 1];
  const grid = gridOf(last);
  const frames = footage.map(rangesOf).filter(({ length }) => length === grid.width * grid.height);
  if (frames.length < FEWEST_FRAMES) return { parts: 0, stuck: 0 };
  const close = findCloseReturns(grid, frames, situation);
  const { radius } = situation;
  const raised = [...close].filter(([, { mayBeGround }]) => !mayBeGround).map(([cell]) => cell);
  const rangeOf = (cell: number): number => close.get(cell)?.range ?? NaN;
  const distanceOf = (cell: number): number => close.get(cell)?.distance ?? Infinity;
  const enclosed = regionsFrom(
    grid,
    raised.filter((cell) => distanceOf(cell) < radius),
    (cell, next) => Math.abs(rangeOf(cell) - rangeOf(next)) < SLACK + SMOOTH * rangeOf(cell),
  )
    .filter((region) => region.every((cell) => distanceOf(cell) < radius + SLACK))
    .flat();
  const view = last.kind === "depth" ? last.depth.length : countWithin(grid, frames, situation.azimuth ?? 0);
  const parts = enclosed.length <= MOST_OF_VIEW[last.kind] * view ? enclosed : [];
  const stuck = findStuckCells(grid, frames);

  const [from, to] = [0, 0].map(() => new Float32Array(grid.width * grid.height));
  for (const cell of stuck) [from[cell], to[cell]] = [0.99 * frames[0][cell], 1.01 * frames[0][cell]];
  for (const cell of parts) {
    forEachAround(grid, cell, RIM[last.kind], (other) => {
      [from[other], to[other]] = [0, Math.max(to[other], rangeOf(cell) + SLACK)];
    });
  }
  const nearest = raised.reduce(
    (least, cell) => (to[cell] > 0 ? least : Math.min(least, distanceOf(cell))),
    Infinity,
  );
  const isPart = new Set(parts);
  return {
    mask: maskOf(last.kind, from, to),
    parts: parts.length,
    stuck: stuck.filter((cell) => !isPart.has(cell)).length,
    nearestObstacle: nearest < Infinity ? nearest : undefined,
  };
}

interface CloseReturn {
  readonly range: number;
  /** From the vehicle's centre. */
  readonly distance: number;
  readonly mayBeGround: boolean;
}

/** The cells that keep showing something in or beside the ball. */
function findCloseReturns(
  grid: Grid,
  frames: readonly Float32Array[],
  { mount, radius, isFlying }: Situation,
): Map<number, CloseReturn> {
  const { position: centre, orientation } = invertPose(mount);
  const up = rotate(orientation, [0, 0, 1]);
  const reach = norm(centre) + radius + CLOSE;
  const close = new Map<number, CloseReturn>();
  for (let cell = 0; cell < grid.width * grid.height; cell++) {
    let count = 0;
    for (const frame of frames) if (frame[cell] < reach) count++;
    if (count < Math.max(2, LASTING * frames.length)) continue;
    const seen = frames.map((frame) => frame[cell]).filter((range) => range < reach);
    const range = seen.sort((a, b) => a - b)[count >> 1];
    const offset = subtract(grid.pointAt(cell, range), centre);
    if (norm(offset) > radius + CLOSE) continue;
    close.set(cell, { range, distance: norm(offset), mayBeGround: !isFlying && dot(offset, up) <= 0 });
  }
  return close;
}

/** A cloud does not say how far its view goes, but it takes in at least the rows and columns that have a return. */
function countWithin({ width }: Grid, frames: readonly Float32Array[], azimuth: number): number {
  const [rows, columns] = [new Set<number>(), new Set<number>()];
  for (const frame of frames) {
    frame.forEach((range, cell) => {
      if (!(range > 0)) return;
      rows.add(Math.floor(cell / width));
      columns.add(cell % width);
    });
  }
  return rows.size * Math.max(columns.size, (width * azimuth) / 360);
}

function maskOf(kind: Mask["kind"], from: Float32Array, to: Float32Array): Mask | undefined {
  const farthest = to.reduce((most, range) => Math.max(most, range), 0);
  if (farthest === 0) return undefined;
  if (kind === "cloud") return { kind, from, to, farthest };
  return { kind, size: to.length, pixels: Int32Array.from(to.keys()).filter((pixel) => to[pixel] > 0) };
}
