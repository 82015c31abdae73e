import { clamp, type Vec3 } from "@goshawk/geometry";
import { fieldOfView } from "../gaze/field-of-view.ts";
import type { OpenSpace } from "../route/open-space.ts";
import type { Region } from "../safety/traffic.ts";
import type { FlightSettings } from "../settings/settings.ts";
import { STEP, STEPS, type Rollout } from "./rollout.ts";

// What may go wrong on a rollout, in metres of way that are worth losing to avoid it. The weights are fitted on generated crowds.

/** Room beyond the safe distance that is worth having, m; and what losing all of it costs a second from now. */
const COMFORT = 0.4;
const ENCOUNTER = 3.9;
/** A mover may turn back at any moment, or have done so unnoticed for half of `late`; getting away then takes `seconds`. */
const TURN_BACK = { chance: 0.3, late: 0.5, seconds: 1.1 };
/** From this many metres, nothing comes near within three steps. */
const FAR = 2.4;
/** For each second in an obstacle or unseen space, a second from now. */
const OBSTRUCTED = 20;
/** For each metre flown where a camera cannot have looked for `NOTICE` seconds by then: among movers, free space does not stay free. */
const UNWATCHED = 5;
const NOTICE = 0.6;
/** At twice a walker's pace, in m/s, whoever could hit the vehicle comes from within its view. Each metre short of that pace costs this much. */
export const BRISK = 2.8;
const DAWDLING = 6;

/** What is far ahead is less sure, and can still be answered. */
function urgencyAt(step: number): number {
  return 1.5 / (0.5 + step * STEP);
}

/** It rises steeply, so that no saving is worth a touch. */
function dangerOf(lack: number): number {
  const squared = lack > 0 ? (lack / COMFORT) ** 2 : 0;
  return ENCOUNTER * squared * (0.77 + 0.23 * squared);
}

/** Of the worst moment with one mover, from which `distance` is to be kept. */
export function encounterRisk({ points }: Rollout, region: Region, distance: number): number {
  let worst = 0;
  for (let n = 2; n <= STEPS; n++) {
    const x = points[3 * n];
    const y = points[3 * n + 1];
    const z = points[3 * n + 2];
    const lack = distance + COMFORT - region.distanceTo(x, y, z, n * STEP);
    worst = Math.max(worst, dangerOf(lack) * urgencyAt(n));
    if (lack < -FAR) n += 2;
    else if (n * STEP <= TURN_BACK.seconds) {
      const turned = distance + COMFORT / 2 - region.distanceTo(x, y, z, -n * STEP - TURN_BACK.late);
      worst = Math.max(worst, TURN_BACK.chance * dangerOf(turned) * urgencyAt(n));
    }
  }
  return worst;
}

/** Unseen space counts only as far as the vehicle gets before that has been seen. */
export function obstructionRisk(rollout: Rollout, space: OpenSpace, ball: number): number {
  const { map } = space;
  let seconds = 0;
  for (let n = 1; n <= STEPS; n++) {
    const [x, y, z] = rollout.pointAt(n);
    const [dx, dy] = [x - rollout.points[3 * n - 3], y - rollout.points[3 * n - 2]];
    const lead = ball / (Math.sqrt(dx * dx + dy * dy) || 1);
    const unseen = map.isFree(...map.cellAt([x + lead * dx, y + lead * dy, z]))
      ? 0
      : Math.max(1 - (2 * n) / STEPS, 0);
    seconds += STEP * urgencyAt(n) * (space.isOpen([x, y, z]) ? unseen : 1);
  }
  return OBSTRUCTED * seconds;
}

/** Of movers that are not tracked. A vehicle that is about to arrive has no pace to keep. */
export function blindRisk(
  { points }: Rollout,
  { camera, vehicle }: FlightSettings,
  [east, north]: Vec3,
  isUnderWay: boolean,
): number {
  const { side, seesAllRound } = fieldOfView(camera);
  let risk = 0;
  for (let n = 1; n <= STEPS && !seesAllRound; n++) {
    const dx = points[3 * n] - points[3 * n - 3];
    const dy = points[3 * n + 1] - points[3 * n - 2];
    const off = Math.abs(Math.atan2(east * dy - north * dx, east * dx + north * dy));
    const watched = side / 2 + (vehicle.yawRate / 2) * Math.max(n * STEP - NOTICE, 0);
    const stride = Math.sqrt(dx * dx + dy * dy);
    risk += UNWATCHED * stride * clamp(2 * (off - watched), 0, 1);
    if (isUnderWay)
      risk += DAWDLING * Math.max(Math.min(BRISK, vehicle.limits.velocity[0]) * STEP - stride, 0);
  }
  return risk;
}
