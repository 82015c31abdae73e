import type { Intrinsics } from "@goshawk/geometry";
import type { Random } from "../random.ts";
import { isEdge } from "./edges.ts";

/** In one frame of this many, flying pixels are this many times as common. */
const BAD_FRAME_ODDS = 50;
const BAD_FRAME_FACTOR = 12;

/** The median area of a speck in pixels, and the standard deviation of its logarithm. */
const SPECK_AREA = 40;
const SPECK_SPREAD = 0.6;
/** Metres. Specks were counted up to the first; they are taken to be as dense up to the second. */
const COUNTED_DEPTH = 1;
const FARTHEST_SPECK = 4;

/** Moves a share of the matched pixels on edges to somewhere between the two surfaces. */
export function addFlyingPixels(
  truth: Float32Array,
  depth: Float32Array,
  width: number,
  share: number,
  random: Random,
): void {
  const chance = random.uniform() * BAD_FRAME_ODDS < 1 ? Math.min(1, BAD_FRAME_FACTOR * share) : share;
  for (let at = random.failuresBefore(chance); at < depth.length; at += 1 + random.failuresBefore(chance)) {
    if (depth[at] === 0) continue;
    for (let side = 0; side < 4; side++) {
      const step = side % 2 === 0 ? -1 : 1;
      const u = (at % width) + (side < 2 ? step : 0);
      const beside = at + (side < 2 ? step : step * width);
      if (u < 0 || u >= width || beside < 0 || beside >= depth.length) continue;
      if (truth[beside] === Infinity || !isEdge(truth[at], truth[beside])) continue;
      depth[at] += random.uniform() * (truth[beside] - truth[at]);
      break;
    }
  }
}

/** Paints round patches of false depth, the sky included. `share` of the frames get one that is nearer than 1 m. */
export function addSpecks(
  depth: Float32Array,
  { width, height }: Intrinsics,
  share: number,
  minRange: number,
  random: Random,
): void {
  for (let band = 0; band < FARTHEST_SPECK; band += COUNTED_DEPTH) {
    const nearest = Math.max(band, minRange);
    if (random.uniform() >= share || nearest >= band + COUNTED_DEPTH) continue;
    const z = nearest + random.uniform() * (band + COUNTED_DEPTH - nearest);
    const radius = Math.sqrt((SPECK_AREA * Math.exp(SPECK_SPREAD * random.normal())) / Math.PI);
    const [column, row] = [random.uniform() * (width - 1), random.uniform() * (height - 1)];
    for (let v = Math.max(0, Math.ceil(row - radius)); v <= Math.min(height - 1, row + radius); v++) {
      const half = Math.sqrt(Math.max(0, radius ** 2 - (v - row) ** 2));
      const [first, last] = [
        Math.max(0, Math.ceil(column - half)),
        Math.min(width - 1, Math.floor(column + half)),
      ];
      depth.fill(z, v * width + first, v * width + last + 1);
    }
  }
}
