import type { Config } from "@goshawk/config";
import { clamp, type Vec3 } from "@goshawk/geometry";

export const GRAVITY = 9.81;

// A quadrotor in X form, 34 cm between opposite motors. Forces and inertia are per unit of mass.
/** How far each motor is from the body's x and y axes, m. */
export const ARM = 0.12;
/** A propeller's drag torque ÷ its thrust, m. */
export const YAW_ARM = 0.022;
/** m². */
export const INERTIA: Vec3 = [0.0022, 0.0022, 0.004];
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

/** The motor lag that the controller's gains and the next figure are for, s. */
const USUAL_MOTOR_LAG = 0.025;
/** In a hover this asks for 15 rad/s of roll or pitch, the most that the controller commands. */
const MOST_LEVEL_JERK = 150;

export interface Airframe {
  /** Of all four motors together, m/s². */
  readonly maxThrust: number;
  readonly motorLag: number;
  readonly drag: number;
  /** 1, or less for slow motors: how fast it can be steered. */
  readonly agility: number;
}

export function airframeOf(config: Config): Airframe {
  const { thrustToWeight, motorLag, drag } = config.simulator;
  const fitted = clamp(neededThrustToWeight(config), USUAL_THRUST_TO_WEIGHT, MOST_THRUST_TO_WEIGHT);
  const agility = Math.min(1, USUAL_MOTOR_LAG / motorLag);
  return { maxThrust: (thrustToWeight ?? fitted) * GRAVITY, motorLag, drag, agility };
}

/** At the corner of the limits: full acceleration at full speed on every axis, into the wind. */
function neededThrustToWeight({ vehicle: { limits }, simulator: { drag, wind } }: Config): number {
  const [x, y, z] = limits.acceleration.map((limit, axis) => limit + drag * limits.velocity[axis]);
  return (RESERVE * Math.hypot(Math.hypot(x, y) + drag * wind.speed, z + GRAVITY)) / GRAVITY;
}

/** One sentence for each setting under which the simulated vehicle cannot fly. */
export function findUnflyable(config: Config): string[] {
  const { motorLag } = config.simulator;
  const needed = neededThrustToWeight(config);
  const { maxThrust, agility } = airframeOf(config);
  const given = maxThrust / GRAVITY;
  const jerk = Math.max(...config.vehicle.limits.jerk.slice(0, 2));
  const mostJerk = Math.round(MOST_LEVEL_JERK * agility ** 2);
  const rules: [broken: boolean, message: string][] = [
    [
      needed > given + 1e-9,
      `vehicle.limits need a simulator.thrustToWeight of ${(Math.ceil(needed * 10) / 10).toFixed(1)}, and the simulated vehicle has ${given.toFixed(1)}`,
    ],
    [
      jerk > mostJerk,
      `vehicle.limits.jerk (${jerk}) is more than the simulated vehicle can tilt for: at most ${mostJerk} on x and y at a simulator.motorLag of ${motorLag}`,
    ],
  ];
  return rules.filter(([broken]) => broken).map(([, message]) => message);
}
