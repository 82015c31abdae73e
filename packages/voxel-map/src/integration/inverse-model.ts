import type { Cell } from "../box.ts";
import { BETTER, DEVIATION_OF_GRADE, gradeOf, isRough, VAGUEST } from "../grades.ts";
import type { Layers } from "../layers.ts";
import { deviationAt, isExact, NOISE_MARGIN, type SensorModel } from "../measurement/sensor-model.ts";
import type { RangeImage } from "../projection/range-image.ts";
import type { SensorView } from "../projection/sensor-view.ts";
import { evidenceIn, gradeIn, recordOf } from "../records.ts";
import { columnsOf, END_BIT, FIRST_BIT, rowsOf, withoutHoles } from "../shape.ts";
import { EMPTY, type Evidence } from "./evidence.ts";
import { SURE_MISS, weightsOf, type Weights } from "./weights.ts";

/** A return within this many deviations of a voxel speaks for it, and one beyond this many against it. */
const AGREES = 0.5;
const DISAGREES = 1.3;
/** Returns of like quality on one ray, and within this many deviations of each other, come from one surface. */
const SAME_SURFACE = 1.5;
/** Misses count in full where something this thick, in metres, cannot hide between two measurements. */
const THINNEST_OBSTACLE = 0.03;
/** A record whose deviation is this many times today's gives way to today's frame. */
const OUTDATED = 1.6;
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
    const { shapes, hit, wordsPerLayer, wordsPerRow, moving } = evidence;
    const { voxel } = this.layers;
    const cells = evidence.hitCells.take();
    for (let n = 0; n < cells.length; n++) {
      const word = cells[n] >> 5;
      const z = (word / wordsPerLayer) | 0;
      const y = ((word - z * wordsPerLayer) / wordsPerRow) | 0;
      const x = cells[n] - (evidence.wordAt(0, y, z) << 5);
      const shape = withoutHoles(shapes[cells[n]]);
      shapes[cells[n]] = 0;
      if (moving?.holds(x * voxel, y * voxel, z * voxel)) continue;
      let grade = 0;
      if (!this.isExact) {
        this.project(image, x + 0.5, y + 0.5, z + 0.5);
        grade = gradeOf(deviationAt(image.depth[0], sensor) / voxel);
        if (isRough(grade) && this.isExplained(x, y, z, grade)) continue;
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
    const grade = gradeIn(record);
    const earlier = grade === VAGUEST ? 0 : voxel * DEVIATION_OF_GRADE[grade];
    const isOutdated = grade > 0 && earlier > OUTDATED * deviation;
    const offset = Math.abs(image.returns[pixel] - depth) - radius / 2 - depth * image.pixelAngle;
    const beyond = depth + radius + NOISE_MARGIN * deviation;
    if (!this.isExact && offset <= AGREES * deviation) {
      if (evidence.moving?.holds(x * voxel, y * voxel, z * voxel)) return;
      if (isConfirmed || !isRough(grade) || !this.isExplained(x, y, z, grade))
        evidence.weigh(x, y, z, weights.hit, 0);
      else evidence.weigh(x, y, z, -SURE_MISS, isOutdated ? EMPTY : 0);
    } else if (
      isRough(grade) &&
      offset > DISAGREES * deviation &&
      offset < NOISE_MARGIN * (earlier + deviation)
    ) {
      // The surface that scattered those returns is now seen nearby.
      evidence.weigh(x, y, z, -SURE_MISS, isOutdated ? EMPTY : 0);
    } else if (
      looksThrough(
        image,
        pixel,
        isOutdated ? 1 : Math.ceil((OBLIQUITY * radius) / (depth * image.pixelAngle)),
        beyond,
      )
    ) {
      const isSure =
        (isOutdated && isRough(grade)) || (this.isExact && depth * image.resolution <= THINNEST_OBSTACLE);
      evidence.weigh(x, y, z, isSure ? -SURE_MISS : -miss, EMPTY);
      evidence.crossed[evidence.wordAt(x, y, z)] |= 1 << x;
    } else if (
      isConfirmed
        ? !this.isExact && looksThrough(image, pixel, 1, beyond)
        : evidenceIn(record) > 0 || isOutdated
    ) {
      evidence.weigh(x, y, z, -miss, isOutdated ? EMPTY : 0);
    }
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

  /** Whether a rough return is the noise of a surface on its ray: one measured better, or as well and very near. */
  private isExplained(x: number, y: number, z: number, grade: number): boolean {
    const { corner, transform } = this;
    const { memory, occupied, records } = this.layers;
    if (memory.has(occupied, corner[0] + x, corner[1] + y, corner[2] + z)) return false;
    const dx = x + 0.5 - transform[9];
    const dy = y + 0.5 - transform[10];
    const dz = z + 0.5 - transform[11];
    const perStep = 1 / Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dz), 1);
    const deviation = DEVIATION_OF_GRADE[grade] / (perStep * Math.sqrt(dx * dx + dy * dy + dz * dz + 1));
    // Nearest first, on either side in turn.
    for (let step = 1; Math.abs(step) < NOISE_MARGIN * deviation + 1; step = step > 0 ? -step : 1 - step) {
      const i = corner[0] + (Math.floor(x + 0.5 + dx * step * perStep) | 0);
      const j = corner[1] + (Math.floor(y + 0.5 + dy * step * perStep) | 0);
      const k = corner[2] + (Math.floor(z + 0.5 + dz * step * perStep) | 0);
      if (!memory.has(occupied, i, j, k)) continue;
      const gain = grade - gradeIn(records.get(i, j, k));
      if (gain >= BETTER || (gain > -BETTER && Math.abs(step) <= SAME_SURFACE * deviation)) return true;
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
