import type { Cell } from "../box.ts";
import type { Layers } from "../layers.ts";
import { deviationAt, isExact, NOISE_MARGIN, type SensorModel } from "../measurement/sensor-model.ts";
import type { RangeImage } from "../projection/range-image.ts";
import type { SensorView } from "../projection/sensor-view.ts";
import { gradeIn, recordOf, VAGUEST } from "../records.ts";
import { columnsOf, END_BIT, FIRST_BIT, rowsOf, withoutHoles } from "../shape.ts";
import type { Evidence } from "./evidence.ts";
import { BETTER, DEVIATION_OF_GRADE, gradeOf, SURE_MISS, weightsOf, type Weights } from "./weights.ts";

/** A return within this many deviations of a voxel speaks for it, and one beyond this many against it. */
const AGREES = 0.7;
const DISAGREES = 1.5;
/** From this deviation on, in voxels, a return may well lie in another voxel than its surface. */
const ROUGH = 1 / 3;
/** Misses count in full where something this thick, in metres, cannot hide between two measurements. */
const THINNEST_OBSTACLE = 0.03;
const LEAST_VALID_SHARE = 0.75;
/** Off the axis a shape covers more pixels than its size and depth say. */
const OBLIQUITY = 1.4;

/** The inverse sensor model: how much one frame speaks for or against each voxel that holds returns. */
export class InverseModel {
  private readonly weights: Weights;
  private readonly isExact: boolean;
  /** Takes a point in cells to the sensor's frame in metres: three rows, and the eye. */
  private readonly transform: Float64Array = new Float64Array(12);
  private corner: Cell = [0, 0, 0];

  constructor(
    private readonly layers: Layers,
    private readonly evidence: Evidence,
    private readonly sensor: SensorModel,
  ) {
    this.weights = weightsOf(sensor);
    this.isExact = isExact(sensor);
  }

  begin({ eye, forward, left, up }: SensorView): void {
    const squared = this.layers.voxel ** 2;
    this.transform.set([...[...forward, ...left, ...up].map((value) => value * squared), ...eye]);
    this.corner = this.evidence.corner;
  }

  /** Turns the frame's returns into weights, and leaves none behind. */
  weighHits(image: RangeImage): void {
    const { evidence, sensor } = this;
    const { shapes, hit, wordsPerLayer, wordsPerRow } = evidence;
    const cells = evidence.hitCells.take();
    for (let n = 0; n < cells.length; n++) {
      const word = cells[n] >> 5;
      const z = (word / wordsPerLayer) | 0;
      const y = ((word - z * wordsPerLayer) / wordsPerRow) | 0;
      const x = cells[n] - (evidence.wordAt(0, y, z) << 5);
      const shape = withoutHoles(shapes[cells[n]]);
      shapes[cells[n]] = 0;
      let grade = 0;
      if (!this.isExact) {
        this.project(image, x + 0.5, y + 0.5, z + 0.5);
        grade = gradeOf(deviationAt(image.depth[0], sensor) / this.layers.voxel);
        if (DEVIATION_OF_GRADE[grade] > ROUGH && this.isKnownBetter(x, y, z, grade)) continue;
      }
      hit[word] |= 1 << x;
      evidence.weigh(x, y, z, this.weights.hit, recordOf(shape, 0, grade));
    }
  }

  /** Weighs a voxel that holds earlier returns, but none of this frame's. */
  weighUnhit(image: RangeImage, x: number, y: number, z: number, isConfirmed: boolean): void {
    const { corner, sensor, weights, evidence } = this;
    const { voxel, records } = this.layers;
    const record = records.get(corner[0] + x, corner[1] + y, corner[2] + z);
    const columns = columnsOf(record);
    const rows = rowsOf(record);
    const heights = (record >> 16) & 15;
    const pixel = this.project(image, x + MIDDLE[columns], y + MIDDLE[rows], z + MIDDLE[heights]);
    const depth = image.depth[0];
    if (pixel < 0 || depth < sensor.minRange + voxel) return;
    const radius = voxel * Math.sqrt(HALF[columns] ** 2 + HALF[rows] ** 2 + HALF[heights] ** 2);
    const deviation = deviationAt(depth, sensor);
    const miss = Math.ceil(weights.miss * Math.min(THINNEST_OBSTACLE / (depth * image.resolution), 1));
    const earlier = gradeIn(record) === VAGUEST ? 0 : voxel * DEVIATION_OF_GRADE[gradeIn(record)];
    const isRough = earlier > ROUGH * voxel;
    const offset = Math.abs(image.returns[pixel] - depth) - radius / 2 - depth * image.pixelAngle;
    const isOutdated = isRough && earlier > deviation * 2 ** (BETTER / 3);
    let weight = isConfirmed ? 0 : -miss;
    if (!this.isExact && offset <= AGREES * deviation) {
      weight = weights.hit;
    } else if (isRough && offset > DISAGREES * deviation && offset < NOISE_MARGIN * (earlier + deviation)) {
      // The surface that scattered those returns is now seen nearby.
      weight = -SURE_MISS;
    } else {
      const pixels = isOutdated ? 1 : Math.ceil((OBLIQUITY * radius) / (depth * image.pixelAngle));
      if (looksThrough(image, pixel, pixels, depth + radius + NOISE_MARGIN * deviation)) {
        const isSure = isOutdated || (this.isExact && depth * image.resolution <= THINNEST_OBSTACLE);
        weight = isSure ? -SURE_MISS : -miss;
        evidence.crossed[evidence.wordAt(x, y, z)] |= 1 << x;
      }
    }
    if (weight !== 0) evidence.weigh(x, y, z, weight, 0);
  }

  private project(image: RangeImage, cellX: number, cellY: number, cellZ: number): number {
    const m = this.transform;
    const x = cellX - m[9];
    const y = cellY - m[10];
    const z = cellZ - m[11];
    return image.project(
      m[0] * x + m[1] * y + m[2] * z,
      m[3] * x + m[4] * y + m[5] * z,
      m[6] * x + m[7] * y + m[8] * z,
    );
  }

  /** Whether a surface that was measured better lies on the same ray, within the noise of this return. */
  private isKnownBetter(x: number, y: number, z: number, grade: number): boolean {
    const { corner, transform } = this;
    const { memory, occupied, records } = this.layers;
    const dx = x + 0.5 - transform[9];
    const dy = y + 0.5 - transform[10];
    const dz = z + 0.5 - transform[11];
    const longest = Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dz), 1);
    const steps = Math.ceil(
      (NOISE_MARGIN * DEVIATION_OF_GRADE[grade] * longest) / Math.sqrt(dx * dx + dy * dy + dz * dz + 1),
    );
    for (let step = -steps; step <= steps; step++) {
      const i = corner[0] + Math.floor(x + 0.5 + (dx * step) / longest);
      const j = corner[1] + Math.floor(y + 0.5 + (dy * step) / longest);
      const k = corner[2] + Math.floor(z + 0.5 + (dz * step) / longest);
      if (memory.has(occupied, i, j, k) && gradeIn(records.get(i, j, k)) <= grade - BETTER) return step !== 0;
    }
    return false;
  }
}

/** For each group of four quarters, the middle and half the extent of those that are set, in cells. */
const MIDDLE = Float64Array.from(FIRST_BIT, (first, bits) => (first + END_BIT[bits]) / 8);
const HALF = Float64Array.from(FIRST_BIT, (first, bits) => (END_BIT[bits] - first) / 8);

/** Whether the square around a pixel is in the image, most of it vouches for some depth, and none for less than `beyond`. */
function looksThrough(image: RangeImage, pixel: number, reach: number, beyond: number): boolean {
  const { width, height, clear, isAllRound } = image;
  if (clear[pixel] > 0 && clear[pixel] <= beyond) return false;
  const v = (pixel / width) | 0;
  const u = pixel - v * width;
  if (v < reach || v + reach >= height || (!isAllRound && (u < reach || u + reach >= width))) return false;
  let valid = 0;
  // From the bottom, because most such voxels are floor, and fail there at once.
  for (let row = v + reach; row >= v - reach; row--) {
    for (let column = u - reach; column <= u + reach; column++) {
      const depth =
        clear[row * width + (column < 0 ? column + width : column < width ? column : column - width)];
      if (depth > beyond) valid++;
      else if (depth > 0) return false;
    }
  }
  return valid >= LEAST_VALID_SHARE * (2 * reach + 1) ** 2;
}
