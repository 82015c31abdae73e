import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { trackingMargin, withFence, zoneClearance, type Zone } from "@goshawk/mission";
import { fenceClearance, withAltitudeBand, type FlightSettings } from "@goshawk/navigator";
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

export type Airspace = Config & {
  readonly autopilotFence?: AutopilotFence;
  /** From the settings, the mission, and what was drawn for the autopilot. */
  readonly zones?: readonly Zone[];
};

/** Heights between which the vehicle's centre stays. */
interface Storey {
  readonly name: string;
  readonly gap?: number;
  readonly floor: number;
  readonly ceiling: number;
}

/** The autopilot acts on a breach of its fence by itself, and flies blind, so this much is kept from it, m. */
export const FENCE_GAP = 0.5;
const NO_MARGIN = { level: 0, vertical: 0 };

/** The planner's fence is for its trajectories. As zones, the same polygons bind the vehicle itself. */
export function airspaceOf(config: Config): Airspace {
  const { geofence, noFlyZones = [] } = config.planner;
  const zones = [
    ...(geofence ? [{ name: "planner.geofence", isInclusion: true, corners: geofence }] : []),
    ...noFlyZones.map((corners, index) => ({
      name: `planner.noFlyZones.${index}`,
      isInclusion: false,
      corners,
    })),
  ];
  return { ...config, zones };
}

export function hasFence(airspace: Airspace): boolean {
  return Object.values(fencesOf(airspace)).some((fences) => fences.length > 0);
}

/** Which fence a point breaches, or comes within `margin` of, and on which side of it that is. */
export function findFence(airspace: Airspace, point: Vec3, margin = NO_MARGIN): string | undefined {
  const { zones, storeys } = fencesOf(airspace);
  const zone = zones.find((each) => !(zoneClearance(each, point) >= (each.gap ?? 0) + margin.level));
  const storey = storeys.find(
    ({ floor, ceiling, gap = 0 }) =>
      !(Math.min(point[2] - floor, ceiling - point[2]) >= gap + margin.vertical),
  );
  const fence = zone ?? storey;
  if (fence === undefined) return undefined;
  const room = round((fence.gap ?? 0) + (zone ? margin.level : margin.vertical));
  const [side, sign] = zone?.isInclusion === false ? ["inside", "plus"] : ["outside", "less"];
  return `${side} ${fence.name}${room > 0 ? `, ${sign} ${room} m` : ""}`;
}

/** Why the vehicle may not be sent to a point, as the end of a sentence. */
export function objectionTo(airspace: Airspace, point: Vec3): string | undefined {
  const band = airspace.planner.altitude;
  if (!point.every((value) => Math.abs(value) < 1e5)) return "is 100 km or more from the origin";
  const fence = findFence(airspace, point);
  if (fence) return `is ${fence}`;
  const near = findFence(airspace, point, trackingMargin(airspace));
  if (near) return `is ${near} for the tracking error`;
  if (fenceClearance(airspace.planner, point) < airspace.vehicle.margin)
    return "is cut off from the start by the fences, or too near to them";
  if (band && (point[2] < band[0] || point[2] > band[1])) {
    return `is outside planner.altitude (${band.map(round).join(" to ")} m)`;
  }
  return undefined;
}

/** Settings under which the planner keeps inside every fence by itself. Throws `InputError` if they leave no room. */
export function withinFences(
  airspace: Airspace,
  start: Vec3,
  goals: readonly Vec3[],
): Airspace & FlightSettings {
  const { zones, storeys } = fencesOf(airspace);
  const settings = withFence(withAltitudeBand(airspace, [start, ...goals]), zones, start);
  const { vertical } = trackingMargin(airspace);
  const { altitude, voxel } = settings.planner;
  const low = Math.max(altitude[0], ...storeys.map(({ floor, gap = 0 }) => floor + gap + vertical));
  const high = Math.min(altitude[1], ...storeys.map(({ ceiling, gap = 0 }) => ceiling - gap - vertical));
  if (high - low < Math.min(voxel, altitude[1] - altitude[0])) {
    const names = storeys.map(({ name }) => name).join(" and ");
    throw new InputError(`there is no room between ${altitude.map(round).join(" and ")} m inside ${names}`);
  }
  return { ...settings, planner: { ...settings.planner, altitude: [low, high] } };
}

function fencesOf({ agent, autopilotFence, zones: drawn = [] }: Airspace): {
  zones: Zone[];
  storeys: Storey[];
} {
  const [zones, storeys]: [Zone[], Storey[]] = [[...drawn], []];
  const box = agent.safety.geofence;
  if (box) {
    const name = "agent.safety.geofence";
    const [[west, south, floor], [east, north, ceiling]] = [box.min, box.max];
    const corners = [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
    ] as const;
    zones.push({ name, isInclusion: true, corners });
    storeys.push({ name, floor, ceiling });
  }
  if (autopilotFence === undefined) return { zones, storeys };
  const [east, north, up] = autopilotFence.home;
  for (const { kind, metres, parameter } of autopilotFence.bounds) {
    const fence = { name: `the autopilot's fence (${parameter} ${metres} m)`, gap: FENCE_GAP };
    if (kind === "radius") zones.push({ ...fence, isInclusion: true, centre: [east, north], radius: metres });
    else storeys.push({ ...fence, floor: -Infinity, ceiling: Infinity, [kind]: up + metres });
  }
  return { zones, storeys };
}
