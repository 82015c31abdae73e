import { radians, wrapAngle } from "@goshawk/geometry";

export type Firmware = "px4" | "ardupilot";

/** Degrees. */
export interface Coordinates {
  readonly latitude: number;
  readonly longitude: number;
}

/** The zero of a local frame. */
export interface Origin extends Coordinates {
  /** Above mean sea level, m. */
  readonly altitude: number;
}

export type Level = readonly [east: number, north: number];

/** Of the sphere that each firmware takes the Earth for, m. They differ by 1.1 m in each kilometre. */
const RADIUS: Readonly<Record<Firmware, number>> = { px4: 6_371_000, ardupilot: 6_378_100 };
/** ArduPilot's least ratio of a degree of longitude to one of latitude. */
const NEAR_POLE = 0.01;

/** Where the firmware puts a place in its local frame. A truer projection would miss what it steers to. */
export function project(firmware: Firmware, origin: Coordinates, place: Coordinates): Level {
  const [from, to] = [radians(origin.latitude), radians(place.latitude)];
  const turn = wrapAngle(radians(place.longitude - origin.longitude));
  const radius = RADIUS[firmware];
  if (firmware === "ardupilot")
    return [radius * turn * Math.max(Math.cos((from + to) / 2), NEAR_POLE), radius * (to - from)];
  // Azimuthal equidistant: the great circle's length, along its bearing at the origin.
  const east = Math.cos(to) * Math.sin(turn);
  const north = Math.cos(from) * Math.sin(to) - Math.sin(from) * Math.cos(to) * Math.cos(turn);
  const up = Math.sin(from) * Math.sin(to) + Math.cos(from) * Math.cos(to) * Math.cos(turn);
  const length = radius * Math.atan2(Math.hypot(east, north), up);
  const bearing = Math.atan2(east, north);
  return [length * Math.sin(bearing), length * Math.cos(bearing)];
}

export function isOnEarth({ latitude, longitude }: Coordinates): boolean {
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
}
