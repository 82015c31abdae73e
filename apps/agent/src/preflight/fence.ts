import type { Vec3 } from "@goshawk/geometry";
import type { Parameters } from "@goshawk/tracking";
import type { AutopilotFence } from "../mission/airspace.ts";
import { describePoint } from "../command-line/figures.ts";
import { about, type Finding } from "./finding.ts";

/** Of ArduCopter's FENCE_TYPE. */
const TYPES = { ceiling: 1, radius: 2, polygon: 4, floor: 8 };

const finding = about("fence");

/** Whether the autopilot heeds polygons and circles from a ground station. ArduCopter's type is read only if its fence is on. */
export function usesDrawnFence({ GF_ACTION, FENCE_TYPE }: Parameters): boolean {
  return GF_ACTION > 0 || (FENCE_TYPE & TYPES.polygon) !== 0;
}

/** The cylinder that the autopilot's parameters draw around `home`. */
export function readFence(
  parameters: Parameters,
  home: Vec3 | undefined,
): { fence?: AutopilotFence; findings: Finding[] } {
  const uses = (type: keyof typeof TYPES): boolean => (parameters.FENCE_TYPE & TYPES[type]) !== 0;
  const candidates = [
    ["radius", "FENCE_RADIUS", uses("radius")],
    ["ceiling", "FENCE_ALT_MAX", uses("ceiling")],
    ["floor", "FENCE_ALT_MIN", uses("floor")],
    ["radius", "GF_MAX_HOR_DIST", parameters.GF_MAX_HOR_DIST > 0],
    ["ceiling", "GF_MAX_VER_DIST", parameters.GF_MAX_VER_DIST > 0],
  ] as const;
  const bounds = candidates
    .filter(([, parameter, isUsed]) => isUsed && parameter in parameters)
    .map(([kind, parameter]) => ({ kind, parameter, metres: parameters[parameter] }));
  const remedy = "Set agent.safety.geofence to a box inside it.";
  if (bounds.length === 0) return { findings: [] };
  const list = bounds.map(({ parameter, metres }) => `${parameter} ${metres} m`).join(", ");
  if (home === undefined)
    return { findings: [finding.warning(`${list}, around a home that is not reported`, remedy)] };
  return { fence: { home, bounds }, findings: [finding.ok(`${list}, around ${describePoint(home)}`)] };
}
