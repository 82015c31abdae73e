import type { Vec3 } from "@goshawk/geometry";
import type { Zone } from "./fence.ts";
import type { Coordinates, Firmware, Level, Origin } from "./geodesy.ts";

export type Place = Coordinates | Level | "home";

export interface Height {
  readonly metres: number;
  readonly above: "origin" | "home" | "sea";
}

/** What is left out stays as at the waypoint before. */
export interface Point {
  readonly place?: Place;
  readonly height?: Height;
}

/** How a waypoint is flown. */
export interface Manner {
  /** As the user knows it, such as "item 3". */
  readonly name: string;
  /** Seconds to stay. */
  readonly hold: number;
  /** Cap on the level speed on the way there, m/s; Infinity for none. */
  readonly speed: number;
  /** Within this, the next waypoint takes over without a stop, m. */
  readonly passRadius: number;
}

export type MissionWaypoint = Point & Manner;

export type MissionZone = Zone<Place>;

/** A mission as it was drawn. `placeMission` puts it in a local frame. */
export interface Mission {
  readonly takeOff?: MissionWaypoint & { readonly height: Height };
  readonly waypoints: readonly MissionWaypoint[];
  /** What follows the last waypoint, if the mission says. */
  readonly ending?: "land" | "loiter";
  readonly fence: readonly MissionZone[];
  /** What the ground station drew it for. A vehicle's own home and firmware count instead. */
  readonly plannedHome?: Origin;
  readonly plannedFirmware?: Firmware;
}

export const MAX_WAYPOINTS = 10_000;
export const PLAIN: Omit<Manner, "name"> = { hold: 0, speed: Infinity, passRadius: 0 };

/** Stops at each point. Three numbers are east, north and up from the origin. */
export function missionThrough(points: readonly (Vec3 | Point)[]): Mission {
  const waypoints = points.map((point, index) => ({
    name: `waypoint ${index + 1}`,
    ...PLAIN,
    ...("length" in point ? localPoint(point) : point),
  }));
  return { waypoints, fence: [] };
}

export function localPoint([east, north, up]: Vec3): Point {
  return { place: [east, north], height: { metres: up, above: "origin" } };
}
