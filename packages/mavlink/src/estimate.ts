import {
  add,
  interpolatePoses,
  lerp,
  multiplyQuaternions,
  norm,
  rotate,
  scale,
  subtract,
  wrapAngle,
  yawOf,
  type Pose,
  type Quaternion,
  type Vec3,
} from "@goshawk/geometry";
import { common, type MavLinkData } from "node-mavlink";
import { swapAttitude, swapVector } from "./frames.ts";

/** The autopilot's estimate: a forward-left-up body in its local east-north-up frame. */
export interface VehicleState extends Pose {
  /** When the position held. */
  readonly time: number;
  readonly velocity: Vec3;
}

/** A step in the estimate that the vehicle did not make. */
export interface Jump {
  readonly shift: Vec3;
  /** About the vertical through the vehicle, counter-clockwise. */
  readonly turn: number;
}

interface Fix {
  readonly time: number;
  readonly position: Vec3;
  readonly velocity: Vec3;
}

interface Attitude {
  readonly time: number;
  readonly orientation: Quaternion;
  /** About the forward, left and up axes, rad/s. */
  readonly rates: Vec3;
}

const HISTORY = 2;
/** Samples further apart than this are neither interpolated nor compared. */
const MAX_GAP = 0.3;
/** Time running back by more than this is a reboot; by less, a packet out of order. */
const REBOOT = 1;
const MAX_JERK = 100;
const JUMP_ANGLE = 0.15;
const NO_SHIFT: Vec3 = [0, 0, 0];

/** The last two seconds of the estimate, on the autopilot's clock. */
export class Estimate {
  private readonly fixes: Fix[] = [];
  private readonly attitudes: Attitude[] = [];
  private odometryAt = -Infinity;
  private resets: number | undefined;
  /** How many positions have been taken in. */
  count = 0;

  /** A step of more than `jumpDistance` metres that the velocity does not explain is a jump. */
  constructor(private readonly jumpDistance: number) {}

  /** Takes in any message; those that carry no state, or a number that is not finite, are ignored. */
  add(message: MavLinkData): Jump | undefined {
    if (message instanceof common.Odometry) return this.addOdometry(message);
    if (message instanceof common.LocalPositionNed && !this.hasOdometry(message.timeBootMs / 1e3)) {
      const { timeBootMs, x, y, z, vx, vy, vz } = message;
      return this.judge(this.addFix(timeBootMs / 1e3, [x, y, z], [vx, vy, vz]), 0, false);
    }
    if (message instanceof common.AttitudeQuaternion && !this.hasOdometry(message.timeBootMs / 1e3)) {
      const { timeBootMs, q1, q2, q3, q4 } = message;
      return this.judge(
        NO_SHIFT,
        this.addAttitude(timeBootMs / 1e3, [q2, q3, q4, q1], message, false),
        false,
      );
    }
    return undefined;
  }

  get latest(): VehicleState | undefined {
    const fix = this.fixes.at(-1);
    const attitude = this.attitudes.at(-1);
    return fix && attitude && { ...fix, orientation: attitude.orientation };
  }

  /** The time up to which both position and attitude are known. */
  get knownUntil(): number {
    return Math.min(this.fixes.at(-1)?.time ?? -Infinity, this.attitudes.at(-1)?.time ?? -Infinity);
  }

  /** Interpolates, and never extrapolates. */
  poseAt(time: number): Pose | undefined {
    const fixes = around(this.fixes, time);
    const attitudes = around(this.attitudes, time);
    if (fixes === undefined || attitudes === undefined) return undefined;
    const position = lerp(fixes.before.position, fixes.after.position, fixes.share);
    return interpolatePoses(
      { position, orientation: attitudes.before.orientation },
      { position, orientation: attitudes.after.orientation },
      attitudes.share,
    );
  }

  private hasOdometry(time: number): boolean {
    return Math.abs(time - this.odometryAt) < MAX_GAP;
  }

  private addOdometry(message: common.Odometry): Jump | undefined {
    // Setpoints are in LOCAL_NED; a position in a frame with another heading would not match them.
    if (message.frameId !== common.MavFrame.LOCAL_NED) return undefined;
    const { x, y, z, vx, vy, vz, q, resetCounter } = message;
    const time = Number(message.timeUsec) / 1e6;
    const attitude: Quaternion = [q[1], q[2], q[3], q[0]];
    const inBody = message.childFrameId === common.MavFrame.BODY_FRD;
    const velocity: Vec3 = inBody ? rotate(attitude, [vx, vy, vz]) : [vx, vy, vz];
    const shift = this.addFix(time, [x, y, z], velocity);
    if (shift === undefined) return undefined;
    const wasReset = this.resets !== undefined && this.resets !== resetCounter;
    this.resets = resetCounter;
    this.odometryAt = time;
    return this.judge(shift, this.addAttitude(time, attitude, message, wasReset), wasReset);
  }

  /** Returns the part of the step that the velocity does not explain, or undefined if the fix is not used. */
  private addFix(time: number, position: Vec3, velocity: Vec3): Vec3 | undefined {
    if (!Number.isFinite(norm(position) + norm(velocity))) return undefined;
    const fix = { time, position: swapVector(position), velocity: swapVector(velocity) };
    const last = this.fixes.at(-1);
    if (!append(this.fixes, fix)) return undefined;
    this.count += 1;
    if (last === undefined || Math.abs(time - last.time) > MAX_GAP) return NO_SHIFT;
    const gap = time - last.time;
    const travel = scale(add(last.velocity, fix.velocity), gap / 2);
    const shift = subtract(fix.position, add(last.position, travel));
    // The trapezium rule is itself off by this much.
    return norm(shift) > (MAX_JERK * gap ** 3) / 12 ? shift : NO_SHIFT;
  }

  /** Returns the turn that the body's rates do not explain, if it is large or a reset was counted; else zero. */
  private addAttitude(
    time: number,
    [x, y, z, w]: Quaternion,
    { rollspeed, pitchspeed, yawspeed }: common.Odometry | common.AttitudeQuaternion,
    wasReset: boolean,
  ): number {
    const length = Math.hypot(x, y, z, w);
    if (!(Math.abs(length - 1) < 0.1)) return 0;
    const orientation = swapAttitude([x / length, y / length, z / length, w / length]);
    const rates: Vec3 = Number.isFinite(rollspeed + pitchspeed + yawspeed)
      ? [rollspeed, -pitchspeed, -yawspeed]
      : NO_SHIFT;
    const last = this.attitudes.at(-1);
    if (!append(this.attitudes, { time, orientation, rates })) return 0;
    if (last === undefined || Math.abs(time - last.time) > MAX_GAP) return 0;
    const gap = time - last.time;
    const expected = turned(last.orientation, scale(add(last.rates, rates), gap / 2));
    const turn = wrapAngle(yawOf(orientation) - yawOf(expected));
    // The rates may peak between samples.
    const doubt = (2 * Math.max(norm(rates), norm(last.rates)) + 1) * gap;
    return wasReset || Math.abs(turn) > doubt + JUMP_ANGLE ? turn : 0;
  }

  private judge(shift: Vec3 | undefined, turn: number, wasReset: boolean): Jump | undefined {
    if (shift === undefined || !(wasReset || turn !== 0 || norm(shift) > this.jumpDistance)) return undefined;
    // No pose may be interpolated across a jump.
    this.fixes.splice(0, this.fixes.length - 1);
    this.attitudes.splice(0, this.attitudes.length - 1);
    return { shift, turn };
  }
}

/** `by` is a rotation vector in the body's frame. */
function turned(orientation: Quaternion, by: Vec3): Quaternion {
  const angle = norm(by);
  const axis = scale(by, angle === 0 ? 0 : Math.sin(angle / 2) / angle);
  return multiplyQuaternions(orientation, [...axis, Math.cos(angle / 2)]);
}

function append<T extends { readonly time: number }>(samples: T[], sample: T): boolean {
  const step = sample.time - (samples.at(-1)?.time ?? -Infinity);
  if (step <= 0 && step > -REBOOT) return false;
  if (step < 0) samples.length = 0;
  samples.push(sample);
  while (samples[0].time < sample.time - HISTORY) samples.shift();
  return true;
}

function around<T extends { readonly time: number }>(
  samples: readonly T[],
  time: number,
): { before: T; after: T; share: number } | undefined {
  const index = samples.findLastIndex((sample) => sample.time <= time);
  if (index < 0) return undefined;
  const before = samples[index];
  if (before.time === time) return { before, after: before, share: 0 };
  const after = samples.at(index + 1);
  if (after === undefined || after.time - before.time > MAX_GAP) return undefined;
  return { before, after, share: (time - before.time) / (after.time - before.time) };
}
