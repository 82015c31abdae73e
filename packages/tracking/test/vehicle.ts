import { add, multiplyQuaternions, norm, quaternionFromEuler, scale, subtract } from "@goshawk/geometry";

export const STEP = 0.02;
const MOST_THRUST = 9.81;

/** A point mass under a cascade of position and velocity loops, whose acceleration lags and is opposed by drag. */
export class Vehicle {
  velocity = [0, 0, 0];
  private thrust = [0, 0, 0];
  private acceleration = [0, 0, 0];
  private integral = [0, 0, 0];
  readonly model;

  constructor(
    public position,
    model = {},
  ) {
    this.model = { drag: 0.3, lag: 0.15, stiffness: 1, wind: [0, 0, 0], ...model };
  }

  /** Tilted along its thrust. */
  attitude(yaw = 0) {
    const [x, y, z] = add(this.thrust, [0, 0, 9.81]);
    const tilt = quaternionFromEuler(Math.atan2(-y, Math.hypot(x, z)), Math.atan2(x, z), 0);
    return multiplyQuaternions(tilt, quaternionFromEuler(0, 0, yaw));
  }

  fly({ position, velocity, acceleration }) {
    const { drag, lag, stiffness, wind } = this.model;
    for (let part = 0, dt = STEP / 4; part < 4; part++) {
      const there = add(position, scale(velocity, part * dt));
      const miss = subtract(add(velocity, scale(subtract(there, this.position), 0.95)), this.velocity);
      const damping = scale(this.acceleration, 0.2);
      const wanted = add(add(acceleration, scale(miss, 1.8 * stiffness)), subtract(this.integral, damping));
      const tilted = scale(wanted, Math.min(MOST_THRUST / norm(wanted), 1));
      const unwound = subtract(miss, scale(subtract(wanted, tilted), 1.1));
      this.integral = add(this.integral, scale(unwound, 0.4 * stiffness * dt));
      this.thrust = add(this.thrust, scale(subtract(tilted, this.thrust), dt / lag));
      this.acceleration = add(this.thrust, scale(subtract(wind, this.velocity), drag));
      this.position = add(this.position, scale(add(this.velocity, scale(this.acceleration, dt / 2)), dt));
      this.velocity = add(this.velocity, scale(this.acceleration, dt));
    }
  }
}

/** A weaving course from rest, at up to about 3 m/s. */
export function weave(time: number) {
  const t = Math.max(time, 0);
  const wave = (size: number, rate: number) => [
    size * (t - Math.sin(rate * t) / rate),
    size * (1 - Math.cos(rate * t)),
    size * rate * Math.sin(rate * t),
  ];
  const [ahead, quick, slow] = [wave(1.3, 0.7), wave(1, 2), wave(-1, 0.9)];
  const [position, velocity, acceleration] = ahead.map((x, order) => [x, quick[order] + slow[order], 0]);
  return { time, position, velocity, acceleration, jerk: [0, 0, 0], yaw: 0, yawRate: 0 };
}
