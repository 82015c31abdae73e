import type { Config } from "@goshawk/config";
import { clamp, type Vec3 } from "@goshawk/geometry";

export const GRAVITY = 9.81;

// A quadrotor in X form, 30 cm between opposite motors. Forces and inertia are per unit of mass.
/** How far each motor is from the body's x and y axes, m. */
export const ARM = 0.106;
/** A propeller's drag torque ÷ its thrust, m. */
export const YAW_ARM = 0.016;
/** m². */
export const INERTIA: Vec3 = [0.003, 0.003, 0.0055];
/** The sign of each motor's torque about x, y and z: front left, back left, back right, front right. */
export const MOTOR_SIGNS: readonly Vec3[] = [
  [1, -1, 1],
  [1, 1, -1],
  [-1, 1, 1],
  [-1, -1, -1],
];

const USUAL_THRUST_TO_WEIGHT = 4;
const MOST_THRUST_TO_WEIGHT = 8;
/** Thrust beyond what the limits need, for steering. */
const RESERVE = 1.1;

export interface Airframe {
  /** Of all four motors together, m/s². */
  readonly maxThrust: number;
  readonly motorLag: number;
  readonly drag: number;
}

export function airframeOf(config: Config): Airframe {
  const { thrustToWeight, motorLag, drag } = config.simulator;
  const fitted = clamp(neededThrustToWeight(config), USUAL_THRUST_TO_WEIGHT, MOST_THRUST_TO_WEIGHT);
  return { maxThrust: (thrustToWeight ?? fitted) * GRAVITY, motorLag, drag };
}

/** At the corner of the limits: full acceleration at full speed on every axis, into the wind. */
function neededThrustToWeight({ vehicle: { limits }, simulator: { drag, wind } }: Config): number {
  const [x, y, z] = limits.acceleration.map((limit, axis) => limit + drag * limits.velocity[axis]);
  return (RESERVE * Math.hypot(Math.hypot(x, y) + drag * wind.speed, z + GRAVITY)) / GRAVITY;
}

/** One sentence for each setting under which the simulated vehicle cannot fly. */
export function findUnflyable(config: Config): string[] {
  const { replanTime } = config.simulator;
  const { lookahead } = config.planner;
  const needed = neededThrustToWeight(config);
  const given = airframeOf(config).maxThrust / GRAVITY;
  const rules: [broken: boolean, message: string][] = [
    [
      needed > given + 1e-9,
      `vehicle.limits need a simulator.thrustToWeight of ${(Math.ceil(needed * 10) / 10).toFixed(1)}, and the simulated vehicle has ${given.toFixed(1)}`,
    ],
    [
      replanTime >= lookahead,
      `simulator.replanTime (${replanTime}) must be below planner.lookahead (${lookahead}), or every replan comes too late`,
    ],
  ];
  return rules.filter(([broken]) => broken).map(([, message]) => message);
}
