import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { round } from "../command-line/figures.ts";

/** The autopilot's own fence: a cylinder around its home. Each bound comes with the name of its parameter. */
export interface AutopilotFence {
  readonly home: Vec3;
  readonly bounds: readonly {
    readonly kind: "radius" | "ceiling" | "floor";
    readonly metres: number;
    readonly parameter: string;
  }[];
}

export type Airspace = Config & { readonly autopilotFence?: AutopilotFence };

/** The autopilot acts on a breach of its fence by itself, and flies blind, so this much is kept from it, m. */
const FENCE_GAP = 0.5;

/** Which fence a point is outside of. */
export function findFence({ agent, autopilotFence }: Airspace, point: Vec3): string | undefined {
  const box = agent.safety.geofence;
  if (box && !point.every((value, axis) => value >= box.min[axis] && value <= box.max[axis]))
    return "agent.safety.geofence";
  if (autopilotFence === undefined) return undefined;
  const [east, north, up] = point.map((value, axis) => value - autopilotFence.home[axis]);
  const breached = autopilotFence.bounds.find(({ kind, metres }) => {
    const room = { radius: metres - Math.hypot(east, north), ceiling: metres - up, floor: up - metres }[kind];
    return room < FENCE_GAP;
  });
  return (
    breached && `the autopilot's fence (${breached.parameter} ${breached.metres} m), less ${FENCE_GAP} m`
  );
}

/** Why the vehicle may not be at a point, as the end of a sentence. */
export function objectionTo(airspace: Airspace, point: Vec3): string | undefined {
  const band = airspace.planner.altitude;
  if (!point.every((value) => Math.abs(value) < 1e5)) return "is 100 km or more from the origin";
  const fence = findFence(airspace, point);
  if (fence) return `is outside ${fence}`;
  if (band && (point[2] < band[0] || point[2] > band[1])) {
    return `is outside planner.altitude (${band.map(round).join(" to ")} m)`;
  }
  return undefined;
}
