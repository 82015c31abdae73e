import { add, clamp, lerp, scale, subtract, type Vec3 } from "@goshawk/geometry";
import { GRAVITY } from "../airframe/airframe.ts";
import { STEP, type VehicleState } from "../airframe/quadrotor.ts";
import { level, limited, ZERO, type Motion } from "./guidance.ts";

type Gain = readonly [level: number, vertical: number];

export interface LoopTuning {
  readonly position: Gain;
  readonly velocity: Gain;
  readonly integral: Gain;
  /** Level only. PX4 damps the measured acceleration, and ArduCopter its error. */
  readonly derivative: number;
  readonly dampsError: boolean;
  readonly maxSpeed: number;
  readonly maxClimb: number;
  readonly maxDescent: number;
  /** Radians. */
  readonly maxTilt: number;
}

/** The least upward thrust, as a share of the weight. */
const MIN_THRUST = 0.25;
/** Both firmwares smooth the derivative at 5 Hz. */
const SMOOTHING = 1 - Math.exp(-2 * Math.PI * 5 * STEP);

function gained([x, y, z]: Vec3, [across, up]: Gain): Vec3 {
  return [x * across, y * across, z * up];
}

/** The cascade of both autopilots: position error to velocity, and a PID from velocity error to thrust. */
export class PositionLoop {
  private lastVelocity: Vec3 | undefined;
  private slope = ZERO;

  /** The integral starts at `trim`. */
  constructor(private integral: Vec3) {}

  /** Thrust ÷ mass for the next step. */
  step(target: Motion, state: VehicleState, tuning: LoopTuning): Vec3 {
    const miss = subtract(target.position ?? state.position, state.position);
    const free = add(target.velocity, gained(miss, tuning.position));
    const climb = clamp(free[2], -tuning.maxDescent, tuning.maxClimb);
    const error = subtract(add(limited(level(free), tuning.maxSpeed), [0, 0, climb]), state.velocity);
    const feedback = add(
      gained(error, tuning.velocity),
      add(this.integral, this.damping(target, state, tuning)),
    );
    const wanted = add(target.acceleration, feedback);
    const sideways = limited(level(wanted), GRAVITY * Math.tan(tuning.maxTilt));
    const lift = Math.max(GRAVITY + wanted[2], MIN_THRUST * GRAVITY);
    // Whatever is cut off unwinds the integral.
    const cut = subtract(wanted, add(sideways, [0, 0, lift - GRAVITY]));
    const unwinding = gained(cut, [2 / tuning.velocity[0], 2 / tuning.velocity[1]]);
    this.integral = add(this.integral, scale(gained(subtract(error, unwinding), tuning.integral), STEP));
    // The tilt is chosen as if in level flight, so a climb pushes sideways too.
    return scale([sideways[0], sideways[1], GRAVITY], lift / GRAVITY);
  }

  private damping(target: Motion, { velocity }: VehicleState, tuning: LoopTuning): Vec3 {
    const measured = scale(subtract(velocity, this.lastVelocity ?? velocity), 1 / STEP);
    this.lastVelocity = velocity;
    this.slope = lerp(
      this.slope,
      subtract(tuning.dampsError ? target.acceleration : ZERO, measured),
      SMOOTHING,
    );
    return scale(level(this.slope), tuning.derivative);
  }
}
