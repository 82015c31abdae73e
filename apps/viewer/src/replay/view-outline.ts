import type { Vec3 } from "@goshawk/geometry";
import type { Craft } from "./replay.ts";

/** What a sensor sees, in its own frame: the two ends of each line, and the three corners of each shaded triangle. */
export interface ViewOutline {
  readonly lines: readonly Vec3[];
  readonly shade: readonly Vec3[];
}

const APEX: Vec3 = [0, 0, 0];
const DEGREE = Math.PI / 180;
const ARC_STEPS = 48;
/** Steps of an arc from one rib between the two arcs to the next. */
const RIB_STEPS = 12;

export function viewOutline({ lidar, viewCorner }: Craft): ViewOutline {
  return lidar ? band(lidar) : pyramid(viewCorner);
}

function pyramid([range, left, up]: Vec3): ViewOutline {
  const corners: Vec3[] = [
    [range, left, up],
    [range, left, -up],
    [range, -left, -up],
    [range, -left, up],
  ];
  return {
    lines: corners.flatMap((corner, index) => [APEX, corner, corner, corners[(index + 1) % 4]]),
    shade: [APEX, [range, left, 0], [range, -left, 0]],
  };
}

/** The arcs that the lowest and the highest beam sweep, and a fan at the elevation nearest to the sensor's horizon. */
function band({ elevation: [low, high], azimuth, range }: NonNullable<Craft["lidar"]>): ViewOutline {
  const end = (step: number, elevation: number): Vec3 => {
    const [around, up] = [DEGREE * azimuth * (step / ARC_STEPS - 0.5), DEGREE * elevation];
    const level = range * Math.cos(up);
    return [level * Math.cos(around), level * Math.sin(around), range * Math.sin(up)];
  };
  const steps = Array.from({ length: ARC_STEPS }, (_, step) => step);
  const arcs = steps.flatMap((step) => [low, high].flatMap((up) => [end(step, up), end(step + 1, up)]));
  const ribs = [...steps, ARC_STEPS].filter((step) => step % RIB_STEPS === 0);
  const level = Math.min(Math.max(0, low), high);
  return {
    lines: [...arcs, ...ribs.flatMap((step) => [APEX, end(step, low), APEX, end(step, high)])],
    shade: steps.flatMap((step) => [APEX, end(step, level), end(step + 1, level)]),
  };
}
