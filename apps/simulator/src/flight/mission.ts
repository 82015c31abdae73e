import type { Config } from "@goshawk/config";
import { distance, vec3Schema, type Vec3 } from "@goshawk/geometry";
import { InputError, shellWord } from "@goshawk/input";
import { withFence, type Route } from "@goshawk/mission";
import { fenceClearance, findMountingFault, withAltitudeBand, type FlightSettings } from "@goshawk/navigator";
import { checkSensor } from "@goshawk/sensors";
import type { World } from "@goshawk/world";
import { z } from "zod";
import { fitToAutopilot } from "./autopilot-pilot.ts";

export const MAX_SEED = 2 ** 32 - 1;
export const MAX_COORDINATE = 1e8;

/** Level metres for each metre of a climb that the sensor cannot see along. */
const ZIGZAG = 3;

export const missionSchema = z.strictObject({
  start: vec3Schema,
  goal: vec3Schema,
  /** Seeds the flaws of sensor and vehicle. */
  seed: z.int().min(0).max(MAX_SEED),
  /** Seconds of flight; by default it scales with distance and limits. */
  timeout: z.number().positive().optional(),
});

/** With a route, `goal` is its last waypoint. */
export type Mission = z.output<typeof missionSchema> & { readonly route?: Route };

/** The settings with their altitude band. Throws unless the mission can begin under them. */
export function checkMission(
  world: World,
  { start, goal, route }: Mission,
  config: Config,
): Config & FlightSettings {
  const { waypoints = [], fence = [] } = route ?? {};
  const points = [start, goal, ...waypoints.map(({ position }) => position)];
  const settings = withFence(withAltitudeBand(config, points), fence, start);
  checkPoint("start", start, settings.planner);
  for (const { name, position } of waypoints) checkPoint(`goal of ${name},`, position, settings.planner);
  checkPoint("goal", goal, settings.planner);
  const mountingFault = findMountingFault(settings);
  if (mountingFault !== undefined) throw new InputError(mountingFault);
  checkSensor(world, config);
  const { radius } = config.vehicle;
  const clearance = world.distance(start, 2 * radius);
  if (clearance >= radius) return settings;
  const place =
    clearance <= 0
      ? "inside"
      : `within vehicle.radius (${radius} m) of an obstacle: ${clearance.toFixed(3)} m from`;
  const model = world.nearestModel(start) ?? "";
  const advice = world.models.find(({ name }) => name === model)?.isVisualOnly
    ? `. It has no collision, so what is drawn of it counts; to leave it out, pass --ignore-model ${shellWord(model)}`
    : "";
  throw new InputError(`the start ${start.join(",")} is ${place} the model "${model}"${advice}`);
}

/** As `checkMission`, for a flight on the virtual clock: under an autopilot, with the agent's limits and margins. */
export function flightSettings(world: World, mission: Mission, config: Config): Config & FlightSettings {
  const { autopilot, parameters } = config.simulator;
  if (autopilot !== "ideal") return checkMission(world, mission, fitToAutopilot(config, autopilot));
  if (parameters.length > 0) throw new InputError("--param (simulator.parameters) needs --autopilot");
  return checkMission(world, mission, config);
}

function checkPoint(name: string, point: Vec3, planner: FlightSettings["planner"]): void {
  const [low, high] = planner.altitude;
  if (!point.every((coordinate) => Math.abs(coordinate) <= MAX_COORDINATE)) {
    throw new InputError(
      `the ${name} ${point.join(",")} is past the limit of ${MAX_COORDINATE} m on an axis`,
    );
  }
  if (fenceClearance(planner, point) < 0) {
    throw new InputError(
      `the ${name} ${point.join(",")} is outside the geofence (--geofence, planner.geofence, planner.noFlyZones, or the mission's)`,
    );
  }
  if (point[2] < low || point[2] > high) {
    throw new InputError(
      `the ${name} ${point.join(",")} is outside the altitude band of ${low} to ${high} m (--altitude, planner.altitude)`,
    );
  }
}

/** Time to fly eight times as far as the goal, and more if it is near, never looking more than 2 m ahead. */
export function defaultTimeout({ start, goal, route }: Mission, config: Config): number {
  const legs = route?.waypoints ?? [{ position: goal, speed: Infinity, hold: 0 }];
  const times = legs.map(({ position, speed, hold }, index) => {
    const from = index === 0 ? start : legs[index - 1].position;
    const zigzag = route ? ZIGZAG * Math.abs(position[2] - from[2]) : 0;
    return hold + timeFor(distance(from, position) + zigzag, speed, config);
  });
  return times.reduce((sum, time) => sum + time);
}

function timeFor(length: number, speed: number, { vehicle: { limits, yawRate } }: Config): number {
  const stride = 2;
  const pace = Math.min(
    speed,
    ...limits.velocity,
    Math.sqrt(Math.min(...limits.acceleration) * stride),
    Math.cbrt(Math.min(...limits.jerk) * stride ** 2),
  );
  const lookingRound = (10 * 2 * Math.PI) / yawRate;
  return Math.ceil(60 + lookingRound + (8 * (length + 25)) / pace);
}
