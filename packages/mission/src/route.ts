import { distance, type Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import type { Zone } from "./fence.ts";
import { project, type Firmware, type Level, type Origin } from "./geodesy.ts";
import type { Height, Manner, Mission, MissionWaypoint, MissionZone, Place } from "./mission.ts";

/** What a mission's places and heights count from. */
export interface Site {
  readonly firmware: Firmware;
  readonly origin?: Origin;
  /** In the local frame. */
  readonly home?: Vec3;
}

export interface Waypoint extends Manner {
  readonly position: Vec3;
}

/** A mission in the local frame. */
export interface Route {
  readonly waypoints: readonly Waypoint[];
  readonly ending?: Mission["ending"];
  readonly fence: readonly Zone[];
}

/** A vehicle this near to where the take-off ends has made it, m. */
const TAKEN_OFF = 0.5;

export function needsOrigin({ takeOff, waypoints, fence }: Mission): boolean {
  const points = takeOff ? [takeOff, ...waypoints] : waypoints;
  const places = [
    ...points.map(({ place }) => place),
    ...fence.flatMap((zone) => ("corners" in zone ? zone.corners : [zone.centre])),
  ];
  return (
    places.some((place) => typeof place === "object" && "latitude" in place) ||
    points.some(({ height }) => height?.above === "sea")
  );
}

/** Those that are given in local metres, and so can be judged without a vehicle. */
export function localWaypoints({ waypoints }: Mission): Waypoint[] {
  return waypoints.flatMap(({ place, height, ...manner }) =>
    typeof place === "object" && "length" in place && height?.above === "origin"
      ? [{ ...manner, position: [...place, height.metres] as const }]
      : [],
  );
}

/** The local height at which the mission's take-off ends, if it has one. */
export function takeOffLevel({ takeOff }: Mission, site: Site): number | undefined {
  return takeOff && placeHeight(takeOff.name, takeOff.height, site);
}

/** For a vehicle that hovers at `start`. Throws `InputError` if the site lacks what the mission counts from. */
export function placeMission(mission: Mission, site: Site, start: Vec3): Route {
  let last = start;
  const waypoints = [...restOfTakeOff(mission, site, start), ...mission.waypoints].map((waypoint) => {
    const placed = placeWaypoint(waypoint, site, last);
    last = placed.position;
    return placed;
  });
  return { waypoints, ending: mission.ending, fence: placeZones(mission.fence, site) };
}

function placeZones(zones: readonly MissionZone[], site: Site): Zone[] {
  return zones.map((zone) =>
    "corners" in zone
      ? { ...zone, corners: zone.corners.map((corner) => placeLevel(zone.name, corner, site)) }
      : { ...zone, centre: placeLevel(zone.name, zone.centre, site) },
  );
}

/** PX4 goes on to a take-off's coordinates, and ArduCopter ignores them. */
function restOfTakeOff({ takeOff, waypoints }: Mission, site: Site, start: Vec3): MissionWaypoint[] {
  if (takeOff === undefined) return [];
  const rest = { ...takeOff, place: site.firmware === "px4" ? takeOff.place : undefined };
  const [east, north, up] = placeWaypoint(rest, site, start).position;
  const isMade = distance([east, north, Math.max(up, start[2])], start) < TAKEN_OFF;
  return isMade && waypoints.length > 0 ? [] : [rest];
}

function placeWaypoint({ place, height, ...manner }: MissionWaypoint, site: Site, last: Vec3): Waypoint {
  const [east, north] = place ? placeLevel(manner.name, place, site) : last;
  return { ...manner, position: [east, north, height ? placeHeight(manner.name, height, site) : last[2]] };
}

function placeLevel(name: string, place: Place, site: Site): Level {
  if (place === "home") return [homeOf(name, site)[0], homeOf(name, site)[1]];
  return "latitude" in place ? project(site.firmware, originOf(name, site), place) : place;
}

function placeHeight(name: string, { metres, above }: Height, site: Site): number {
  if (above === "home") return homeOf(name, site)[2] + metres;
  return above === "sea" ? metres - originOf(name, site).altitude : metres;
}

function originOf(name: string, { origin }: Site): Origin {
  if (origin === undefined) throw new InputError(`${name} needs a global origin, and none is known`);
  return origin;
}

function homeOf(name: string, { home }: Site): Vec3 {
  if (home === undefined) throw new InputError(`${name} counts from home, which is not known`);
  return home;
}
