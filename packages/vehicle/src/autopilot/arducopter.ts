import { add, radians } from "@goshawk/geometry";
import type { Traits } from "./body.ts";
import { Firmware, type FailedCheck, type Mode, type Result } from "./firmware.ts";
import { coasted, ZERO, type Agility, type Motion } from "./guidance.ts";
import type { LoopTuning } from "./position-loop.ts";
import { LOCAL_FRAME, type SetpointFields } from "./setpoint.ts";

const STABILIZE: Mode = { name: "STABILIZE", customMode: 0, conduct: "drift" };
const ALT_HOLD: Mode = { name: "ALT_HOLD", customMode: 2, conduct: "drift" };
const GUIDED: Mode = { name: "GUIDED", customMode: 4, conduct: "external" };
const LOITER: Mode = { name: "LOITER", customMode: 5, conduct: "hold" };
const RTL: Mode = { name: "RTL", customMode: 6, conduct: "return" };
const LAND: Mode = { name: "LAND", customMode: 9, conduct: "land" };
const POSHOLD: Mode = { name: "POSHOLD", customMode: 16, conduct: "hold" };
const BRAKE: Mode = { name: "BRAKE", customMode: 17, conduct: "hold" };
const MODES = [STABILIZE, ALT_HOLD, GUIDED, LOITER, RTL, LAND, POSHOLD, BRAKE];

/** From accepting a take-off to leaving the ground, s. */
const SPOOL_UP = 3.7;
const BRAKE_ACCELERATION = 7.5;
const MAX_VELOCITY = 1000;
/** The bit of GUID_OPTIONS that switches off the correction of level position. */
const NO_POSITION_CORRECTION = 16;
const CENTI = 100;

export class ArduCopter extends Firmware {
  static readonly traits: Traits = { attitude: { tilt: 5, yaw: 6, yawRate: 20 }, wobble: 0.02 };
  readonly modes = MODES;
  mode = this.body.isLanded ? STABILIZE : LOITER;
  private liftOffAt = Infinity;

  takeSetpoint(fields: SetpointFields, now: number = this.time): void {
    if (this.mode !== GUIDED) return;
    // Ignoring one axis ignores the whole vector.
    const [position, velocity, acceleration] = [fields.position, fields.velocity, fields.acceleration].map(
      ({ values, ignored }) => (ignored.includes(true) ? undefined : values),
    );
    const isRefused =
      fields.frame !== LOCAL_FRAME ||
      !(position ?? velocity ?? acceleration) ||
      (acceleration && (fields.isForce || (position && !velocity))) ||
      velocity?.some((speed) => !(Math.abs(speed) <= MAX_VELOCITY)) ||
      ![...(position ?? []), ...(acceleration ?? [])].every(Number.isFinite);
    this.climbTo = this.target = undefined;
    if (isRefused) return;
    this.target = {
      position,
      velocity: velocity ?? (position ? ZERO : this.shaper.point.velocity),
      acceleration: acceleration ?? ZERO,
      yaw: fields.yaw,
      receivedAt: now,
    };
  }

  requestMode(customMode: number): Result {
    const wanted = MODES.find((mode) => mode.customMode === customMode);
    if (wanted === undefined) return "failed";
    this.enter(wanted);
    return "accepted";
  }

  flipSwitch(to: "external" | "pilot"): boolean {
    this.enter(to === "external" ? GUIDED : LOITER);
    return true;
  }

  /** In GUIDED they do not end the mode, whatever the parameters. */
  moveSticks(): void {}

  takeOff(height: number): Result {
    if (this.mode !== GUIDED || !this.isArmed || !this.body.isLanded || !(height > 0 && height < Infinity)) {
      return "failed";
    }
    this.restartGuidance();
    this.climbTo = add(this.body.estimate.position, [0, 0, height]);
    this.liftOffAt = this.time + SPOOL_UP;
    return "accepted";
  }

  land(): void {
    this.enter(LAND);
  }

  get failedChecks(): FailedCheck[] {
    const checks: [isSound: boolean, check: FailedCheck][] = [
      [
        this.conditions.isCompassSound,
        { name: "compass", text: "Arm: Compasses inconsistent", modes: MODES },
      ],
      [this.hasPosition, { name: "position", text: "Arm: Need Position Estimate", modes: MODES }],
    ];
    return checks.filter(([isSound]) => !isSound).map(([, check]) => ({ ...check, onlyArming: true }));
  }

  override arm(): Result {
    if (this.isArmed || ![RTL, LAND, BRAKE].includes(this.mode)) return super.arm();
    this.listener.onText?.(`Arm: ${this.mode.name} mode not armable`);
    return this.refusalToArm;
  }

  protected get refusalToArm(): Result {
    return "failed";
  }

  /** A setpoint runs on at its own velocity for GUID_TIMEOUT, and then stands still without a word. */
  protected followTarget(): Motion {
    if (this.target === undefined) return this.hover();
    const timeout = this.parameters.get("GUID_TIMEOUT");
    const age = this.time - this.target.receivedAt;
    const moved = coasted(this.target, Math.min(age, timeout));
    const target = age < timeout ? moved : { ...moved, velocity: ZERO, acceleration: ZERO };
    if ((this.parameters.get("GUID_OPTIONS") & NO_POSITION_CORRECTION) === 0 || !target.position) {
      return this.shaper.step(target, this.agility);
    }
    const [x, y] = this.shaper.point.position;
    return this.shaper.step({ ...target, position: [x, y, target.position[2]] }, this.agility);
  }

  protected get mayLift(): boolean {
    return this.climbTo !== undefined && this.time >= this.liftOffAt;
  }

  protected get agility(): Agility {
    const get = (name: string): number => this.parameters.get(name);
    const isAbove = this.shaper.point.position[2] > (this.climbTo ?? this.target?.position ?? ZERO)[2];
    return {
      level: {
        speed: get("WPNAV_SPEED") / CENTI,
        acceleration: this.mode === BRAKE ? BRAKE_ACCELERATION : get("WPNAV_ACCEL") / CENTI,
        jerk: get("PSC_JERK_XY"),
      },
      vertical: {
        speed: get(isAbove ? "WPNAV_SPEED_DN" : "WPNAV_SPEED_UP") / CENTI,
        acceleration: get("WPNAV_ACCEL_Z") / CENTI,
        jerk: get("PSC_JERK_Z"),
      },
    };
  }

  protected get tuning(): LoopTuning {
    return {
      position: [1, 1],
      velocity: [2, 5],
      integral: [1, 2],
      derivative: 0.5,
      dampsError: true,
      maxSpeed: Infinity,
      maxClimb: Infinity,
      maxDescent: Infinity,
      maxTilt: radians(this.parameters.get("PSC_ANGLE_MAX") || this.parameters.get("ANGLE_MAX") / CENTI),
    };
  }

  protected get maxYawRate(): number {
    return radians(this.parameters.get("ATC_SLEW_YAW") / CENTI);
  }
}
