import { FULL_EVIDENCE, VAGUEST } from "../records.ts";
import { isExact, type SensorModel } from "../measurement/sensor-model.ts";

/** The evidence at which a voxel becomes occupied: two of a camera's hits, or three where space was seen to be free. */
export const CONFIRMED_IN_UNKNOWN = 36;
export const CONFIRMED_IN_FREE = 50;
/** A miss that nothing but an empty voxel can explain. Three clear any voxel. */
export const SURE_MISS = FULL_EVIDENCE / 3;

/** What one frame adds to a voxel's evidence, or takes from it. */
export interface Weights {
  readonly hit: number;
  /** A thin thing is often missed, so it stays if a quarter of the frames show it. */
  readonly miss: number;
}

/** A lidar has a third of a camera's frames, and its false returns are single points that seldom meet. */
export function weightsOf(sensor: SensorModel): Weights {
  const [hit, miss] = sensor.view?.kind === "lidar" ? [32, 8] : [21, 5];
  return { hit: isExact(sensor) ? FULL_EVIDENCE : hit, miss };
}

/** Noise is graded in steps of a third of an octave, up from a sixteenth of a voxel, where it ceases to matter. */
const FINEST = 1 / 16;
const GRADES_PER_OCTAVE = 3;
/** Grades this far apart are different measurements: the better one replaces the worse. */
export const BETTER = 2;

/** In voxels. */
export const DEVIATION_OF_GRADE: Float64Array = Float64Array.from(
  { length: VAGUEST + 1 },
  (_, grade) => FINEST * 2 ** (grade / GRADES_PER_OCTAVE),
);

export function gradeOf(deviationInVoxels: number): number {
  if (deviationInVoxels <= FINEST) return 0;
  return Math.min(Math.round(GRADES_PER_OCTAVE * Math.log2(deviationInVoxels / FINEST)), VAGUEST - BETTER);
}
