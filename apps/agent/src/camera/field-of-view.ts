import type { Config } from "@goshawk/config";
import { clamp, radians, type Intrinsics } from "@goshawk/geometry";

type CameraSettings = Config["camera"];
export type LidarView = NonNullable<CameraSettings["lidar"]>;

const DEGREE = radians(1);
/** Bins to a degree. */
const FINENESS = 10;
/** A bin with less than this share of the points holds only strays. */
const STRAYS = 2e-5;
/** A pattern that does not repeat has no rings, but leaves gaps in each sweep all the same, degrees. */
const SCATTERED_GAP = 3;
/** No depth camera sees more, degrees. */
export const WIDEST_CAMERA = 160;

/** The settings, with the view that these intrinsics have on both sides of their axis. */
export function withIntrinsics(config: Config, { width, height, fx, fy, cx, cy }: Intrinsics): Config {
  const across = Math.min(cx + 0.5, width - 0.5 - cx) / fx;
  const down = Math.min(cy + 0.5, height - 0.5 - cy) / fy;
  return withPinhole(config, width, across, down);
}

/** `across` and `down` are the tangents of the half angles. The settings know only square pixels. */
function withPinhole(config: Config, width: number, across: number, down: number): Config {
  const halfWidth = Math.max(across, DEGREE);
  const horizontalFov = (2 * Math.atan(halfWidth)) / DEGREE;
  const height = Math.max(Math.round((width * down) / halfWidth), 1);
  return { ...config, camera: { ...config.camera, width, height, horizontalFov } };
}

/** The directions from which clouds have had returns. The sensor sees at least these, and perhaps sky beyond them. */
export class Spread {
  private readonly elevations = new Float64Array(180 * FINENESS + 1);
  /** On either side of the x axis. */
  private readonly azimuths = new Float64Array(180 * FINENESS + 1);
  /** As on an image: the angle above or below the plane of x and y, seen from the side. */
  private readonly pitches = new Float64Array(180 * FINENESS + 1);
  count = 0;

  add(points: Float32Array): void {
    const bin = (angle: number): number => Math.round((angle / DEGREE) * FINENESS);
    for (let n = 0; n < points.length; n += 3, this.count++) {
      const [x, y, z] = [points[n], points[n + 1], points[n + 2]];
      this.elevations[bin(Math.atan2(z, Math.sqrt(x * x + y * y)) + Math.PI / 2)]++;
      this.azimuths[bin(Math.atan2(Math.abs(y), x))]++;
      this.pitches[bin(Math.atan2(Math.abs(z), x))]++;
    }
  }

  /** Within what `camera.lidar` accepts. There must have been points. */
  get lidar(): LidarView {
    const [lowest] = this.anglesIn(this.elevations);
    const azimuth = 2 * this.greatest(this.azimuths);
    const tenths = (degrees: number): number => Math.round(10 * degrees) / 10;
    return {
      // The outermost rings must lie inside the view, whatever the rounding.
      elevation: [
        tenths(Math.max(lowest - 90.1, -90)),
        tenths(Math.min(this.greatest(this.elevations) - 89.9, 90)),
      ],
      azimuth: azimuth > 350 ? 360 : Math.max(Math.round(azimuth), 20),
      gap: tenths(clamp(this.ringGap ?? SCATTERED_GAP, 0.1, 15)),
    };
  }

  /** The widest gap between rings, degrees; undefined unless most points are on rings that stand apart. */
  get ringGap(): number | undefined {
    const { elevations } = this;
    // Dust above the skyline leaves wide gaps too, but few points.
    const faint = 0.02 * Math.max(...elevations);
    const filled = [...elevations.keys()].filter((bin) => elevations[bin] > faint);
    const standsApart = (bin: number): boolean =>
      !(elevations[bin - 4] > faint || elevations[bin + 4] > faint);
    const onRings = filled.filter(standsApart).reduce((sum, bin) => sum + elevations[bin], 0);
    if (onRings < 0.8 * this.count) return undefined;
    return Math.max(...filled.map((bin, n) => bin - (filled[n - 1] ?? bin))) / FINENESS;
  }

  /** The settings, with this spread as the view of a depth camera. */
  asCamera(config: Config): Config {
    const [across, down] = [this.azimuths, this.pitches].map((bins) =>
      Math.tan(Math.min(this.greatest(bins), WIDEST_CAMERA / 2) * DEGREE),
    );
    return withPinhole(config, config.camera.width, across, down);
  }

  private greatest(bins: Float64Array): number {
    return this.anglesIn(bins).at(-1) ?? 0;
  }

  private anglesIn(bins: Float64Array): number[] {
    return [...bins.keys()].filter((bin) => bins[bin] > STRAYS * this.count).map((bin) => bin / FINENESS);
  }
}
