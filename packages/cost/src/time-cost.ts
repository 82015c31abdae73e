import { subtract, type Path, type Vec3 } from "@goshawk/geometry";
import {
  endTime,
  startTime,
  VELOCITY_STEPS,
  velocityPrimitives,
  type Limits,
  type Trajectory,
  type VelocityPrimitive,
} from "@goshawk/primitives";
import type { Cost } from "./cost.ts";

/** The parts of `paperCost`, each as the seconds that it takes under the limits, so that they compare. */
export function timeCost(jerkPart: Trajectory, velocityPart: Path, distancePart: Path, limits: Limits): Cost {
  const legs = velocityPrimitives(velocityPart, limits);
  return {
    jerk: endTime(jerkPart) - startTime(jerkPart),
    velocity: cruisingTime(legs) + corneringTime(legs, limits),
    distance: cruisingTime(velocityPrimitives(distancePart, limits)),
  };
}

function cruisingTime(legs: readonly VelocityPrimitive[]): number {
  return legs.reduce((time, leg) => time + VELOCITY_STEPS * leg.dt, 0);
}

function corneringTime(legs: readonly VelocityPrimitive[], limits: Limits): number {
  let time = 0;
  for (let i = 1; i < legs.length; i++)
    time += timeToChange(subtract(legs[i].velocity, legs[i - 1].velocity), limits);
  return time;
}

function timeToChange([x, y, z]: Vec3, { acceleration, descentAcceleration }: Limits): number {
  return Math.max(
    Math.abs(x) / acceleration[0],
    Math.abs(y) / acceleration[1],
    Math.abs(z) / acceleration[2],
    -z / descentAcceleration,
  );
}
