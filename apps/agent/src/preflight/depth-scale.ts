import { mountPose, type Config } from "@goshawk/config";
import { norm, rotate } from "@goshawk/geometry";
import { round } from "../command-line/figures.ts";
import { about, median, type Finding } from "./finding.ts";
import type { Floor } from "./floor.ts";
import type { Sample, Stance } from "./sample.ts";

const [NEAREST_PLAUSIBLE, FARTHEST_PLAUSIBLE] = [0.05, 100];
/** The floor may be this many times deeper or shallower than expected. Furniture makes it shallower. */
const RATIO = { deep: 1.6, shallow: 0.4 };
/** By how much a barometer's drift and the legs' height may deepen or raise it, and noise on the ground, m. */
const DRIFT = { deep: 0.7, shallow: 0.5, ground: 0.1 };
const UNITS =
  "32FC1 images and clouds must be in metres, and 16UC1 images in millimetres: correct the driver's depth unit.";

const finding = about("depth scale");

/** What can be said without knowing where the vehicle is. */
export function checkUnits({ size, returns, scene, open }: Sample): Finding {
  const ranges = returns.map(norm);
  const typical = median(ranges);
  if (typical > FARTHEST_PLAUSIBLE) {
    return finding.error(
      `half the returns are beyond ${Math.round(typical)} m, which looks like millimetres`,
      UNITS,
    );
  }
  if (ranges.length > 0.1 * size && Math.max(...ranges) < NEAREST_PLAUSIBLE) {
    return finding.error(`every return is within ${NEAREST_PLAUSIBLE} m`, `Uncover the lens. ${UNITS}`);
  }
  if (scene.length + open <= 0.005 * size) {
    return finding.warning(
      "the frame shows nothing beyond the vehicle and camera.minRange; the sky alone looks like a covered lens, and frees no space",
      "Uncover the lens, and let the sensor see the ground or something else within its range.",
    );
  }
  return finding.ok(
    scene.length === 0
      ? "nothing is in range"
      : `the median return is at ${round(median(scene.map(norm)))} m; no floor is in view to confirm the scale`,
  );
}

/** The most that the centre of a vehicle at rest can be above the ground in view. */
export function standingHeight({ vehicle, agent }: Config, { position }: Stance): number {
  const { groundHeight } = agent.preflight;
  return vehicle.radius + (groundHeight === undefined ? 0 : Math.max(position[2] - groundHeight, 0));
}

/** The autopilot's height is the only length that does not come from the sensor. */
export function checkFloorDepth(config: Config, { depth }: Floor, stance: Stance): Finding {
  const lift = rotate(stance.orientation, mountPose(config).position)[2];
  const height = stance.position[2] - (config.agent.preflight.groundHeight ?? 0);
  const seen = `the floor appears ${round(depth)} m below the sensor`;
  const remedy = `${UNITS} If the floor really is there, set agent.preflight.groundHeight to ${round(stance.position[2] + lift - depth)}.`;
  if (stance.isOnGround) {
    return depth - lift > standingHeight(config, stance) + DRIFT.ground
      ? finding.error(`${seen} of a vehicle that stands on the ground: depths look too large`, remedy)
      : finding.ok(`${seen}; only a hover can confirm the scale`);
  }
  const expected = height + lift;
  const compared = `${seen}, which the autopilot puts ${round(expected)} m up`;
  if (depth > Math.max(RATIO.deep * expected, expected + DRIFT.deep)) {
    const factor = expected > DRIFT.deep ? `${(depth / expected).toFixed(1)} times ` : "";
    return finding.error(`${compared}: depths look ${factor}too large`, remedy);
  }
  return depth < Math.min(RATIO.shallow * expected, expected - DRIFT.shallow)
    ? finding.warning(`${compared}: depths look ${(expected / depth).toFixed(1)} times too small`, remedy)
    : finding.ok(compared);
}
