import { FULL_EVIDENCE } from "../records.ts";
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
