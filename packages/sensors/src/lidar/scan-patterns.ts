import type { Config } from "@goshawk/config";
import { radians } from "@goshawk/geometry";

export type LidarView = NonNullable<Config["camera"]["lidar"]>;

/** Writes the unit direction of each beam of the numbered sweep, in the order of firing. */
export type ScanPattern = (sweep: number, directions: Float32Array) => void;

const LASERS = 4;
/** Turns² ÷ beams: this spaces a Mid-360's beams 1.3° along their tracks and the tracks at most 1.7° apart. */
const TURNS_SQUARED_PER_BEAM = 1 / 61;
/** Just over one, so that each sweep covers the view and no two are alike. */
const NODS_PER_SWEEP = 1 + Math.SQRT2 / 100;

export const SCAN_PATTERNS: Readonly<
  Record<Config["simulator"]["lidar"]["pattern"], (view: LidarView) => ScanPattern>
> = {
  /** As few evenly spaced rings as the view's gap allows, fired column by column in one clockwise turn. */
  spinning:
    ({ elevation: [low, high], azimuth, gap }) =>
    (_, directions) => {
      const beams = directions.length / 3;
      const rings = Math.max(2, Math.ceil((high - low) / gap - 1e-9) + 1);
      const columns = Math.ceil(beams / rings);
      for (let beam = 0; beam < beams; beam++) {
        const across = 0.5 - (Math.floor(beam / rings) + 0.5) / columns;
        aim(directions, beam, azimuth * across, low + ((high - low) * (beam % rings)) / (rings - 1));
      }
    },

  /** A few lasers that turn fast and nod slowly, at rates with no common period. */
  "non-repeating":
    ({ elevation: [low, high], azimuth }) =>
    (sweep, directions) => {
      const beams = directions.length / 3;
      const turns = Math.sqrt(TURNS_SQUARED_PER_BEAM * beams);
      for (let beam = 0; beam < beams; beam++) {
        const sweeps = sweep + beam / beams;
        const nod = fraction(NODS_PER_SWEEP * (sweeps + (beam % LASERS) / (LASERS * turns)));
        const across = 0.5 - fraction(turns * sweeps);
        aim(directions, beam, azimuth * across, low + (high - low) * Math.abs(2 * nod - 1));
      }
    },
};

function fraction(value: number): number {
  return value - Math.floor(value);
}

/** The angles are in degrees. */
function aim(directions: Float32Array, beam: number, azimuth: number, elevation: number): void {
  const up = Math.sin(radians(elevation));
  const level = Math.sqrt(1 - up * up);
  directions[3 * beam] = level * Math.cos(radians(azimuth));
  directions[3 * beam + 1] = level * Math.sin(radians(azimuth));
  directions[3 * beam + 2] = up;
}
