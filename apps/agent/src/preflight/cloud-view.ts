import type { Config } from "@goshawk/config";
import { dot, radians, type Vec3 } from "@goshawk/geometry";
import { Spread, WIDEST_CAMERA, type LidarView } from "../camera/field-of-view.ts";
import { forEachAround, gridOf, rangesOf } from "../camera/range-image.ts";
import { isInView, type CloudReading } from "./cloud-frame.ts";
import { about, type Finding } from "./finding.ts";
import type { Floor } from "./floor.ts";
import { FEWEST_POINTS, sampleOf, shareOf } from "./sample.ts";

/** A driver may drop what is nearer than this, m. */
const SURELY_MEASURED = 1;
/** Degrees by which the configured view may exceed an edge that was seen. */
const EDGE_TOLERANCE = 5;

const finding = about("field of view");

/** Whether the cloud's spread agrees with the configured view, and whether its motion can be corrected. */
export function checkCloudView(config: Config, reading: CloudReading, floor: Floor | undefined): Finding[] {
  const { scene } = sampleOf(config, reading);
  const times = config.camera.lidar || reading.timeFault ? [checkPointTimes(reading)] : [];
  if (scene.length < FEWEST_POINTS) return times;
  const spread = new Spread();
  spread.add(reading.points);
  const seen = spread.lidar;
  const { lidar } = config.camera;
  const outside = shareOf(scene, (point) => !isInView(config, point, false));
  const returns = `the returns span ${describe(seen)}`;
  const remedy = "Set camera.lidar from the data sheet, or camera.preset to mid360.";
  if (lidar === undefined) {
    if (seen.azimuth > WIDEST_CAMERA || reading.offsets) {
      const axes = reading.wasOptical ? " A lidar needs agent.ros.cloudAxes set to body." : "";
      const message = `the cloud is a lidar's, but without camera.lidar it is taken for a depth camera's; ${returns}`;
      return [finding.warning(message, remedy + axes), ...times];
    }
    if (outside <= 0.05) return times;
    const { horizontalFov, width, height } = spread.asCamera(config).camera;
    const message = `${Math.round(100 * outside)}% of the cloud is outside the configured view; it spans ${Math.round(horizontalFov)}° at ${width}×${height}`;
    return [
      finding.warning(message, "Set camera.horizontalFov, camera.width and camera.height to the camera's."),
      ...times,
    ];
  }
  const fault =
    outside > 0.02
      ? `${Math.round(100 * outside)}% of the cloud is outside camera.lidar`
      : findOverstatement(config, lidar, spread, reading, floor);
  const view = fault
    ? finding.warning(`${fault} (${describe(lidar)}); ${returns}`, remedy)
    : finding.ok(`${returns}, within camera.lidar`);
  return [view, ...times];
}

function describe({ elevation: [low, high], azimuth, gap }: LidarView): string {
  return `elevation ${low}° to ${high}°, azimuth ${azimuth}°, gap ${gap}°`;
}

/** A view that is configured too wide is the dangerous kind: no return in it counts as empty. The sky must not count as that. */
function findOverstatement(
  { camera }: Config,
  lidar: LidarView,
  { lidar: seen, ringGap = 0 }: Spread,
  reading: CloudReading,
  floor: Floor | undefined,
): string | undefined {
  const grid = gridOf(reading);
  const ranges = rangesOf(reading);
  const directions = Array.from(ranges, (_, cell) => grid.pointAt(cell, 1));
  const elevationOf = ([, , z]: Vec3): number => Math.asin(z) / radians(1);
  const returning = directions.filter((_, cell) => ranges[cell] > 0).map(elevationOf);
  // Returns all along one elevation, and none beyond it, are the last beam and no skyline.
  const columns = (grid.width * lidar.azimuth) / 360;
  const isRing = (elevation: number): boolean =>
    returning.filter((other) => Math.abs(other - elevation) < 1.2).length > 0.7 * columns;
  const [low, high] = seen.elevation;
  if (ringGap > lidar.gap + 0.5 && isRing(low)) return "the rings are farther apart than camera.lidar.gap";
  if (high > EDGE_TOLERANCE && high < lidar.elevation[1] - EDGE_TOLERANCE && isRing(high)) {
    return "the beams end below the top of camera.lidar";
  }
  if (floor === undefined) return undefined;
  const mustReturn = [...directions.keys()].filter((cell) => {
    const [x, y] = directions[cell];
    const [elevation, range] = [
      elevationOf(directions[cell]),
      floor.depth / -dot(floor.up, directions[cell]),
    ];
    const isCovered =
      elevation >= lidar.elevation[0] &&
      elevation <= lidar.elevation[1] &&
      Math.abs(Math.atan2(y, x)) <= radians(lidar.azimuth) / 2;
    return isCovered && range > Math.max(SURELY_MEASURED, camera.minRange) && range < camera.range;
  });
  const isBare = (cell: number): boolean => {
    let count = 0;
    forEachAround(grid, cell, Math.ceil(lidar.gap / 4), (other) => (count += ranges[other] > 0 ? 1 : 0));
    return count === 0;
  };
  return mustReturn.length >= FEWEST_POINTS && shareOf(mustReturn, isBare) > 0.3
    ? "the floor does not return in much of camera.lidar"
    : undefined;
}

function checkPointTimes({ points, offsets, timeFault, registeredIn }: CloudReading): Finding {
  const times = about("point times");
  const smear = "a sweep is smeared by the distance flown during it";
  if (registeredIn !== undefined) return times.ok("the odometry has corrected each sweep for motion");
  if (timeFault) {
    return times.warning(
      `${timeFault}, so ${smear}`,
      "Have the driver take stamps and point times from one clock. If that is the lidar's, synchronise it (PTP) or set agent.ros.stamps to arrival.",
    );
  }
  const span = offsets?.reduce((most, offset) => Math.max(most, Math.abs(offset - offsets[0])), 0) ?? 0;
  if (span > 0) return times.ok(`sweeps of ${Math.round(1e3 * span)} ms are corrected for motion`);
  if (points.length < 3 * FEWEST_POINTS) return times.ok("too few points to judge them by");
  return times.note(`the points have no times of their own, so unless the driver corrects it, ${smear}`);
}
