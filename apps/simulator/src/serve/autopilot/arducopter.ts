import { add, radians } from "@goshawk/geometry";
import { common, minimal } from "node-mavlink";
import { ZERO } from "./body.ts";
import { Firmware, type Mode } from "./firmware.ts";
import { coasted, type Agility, type Motion, type PositionLoop } from "./guidance.ts";
import { readSetpoint } from "./setpoint-fields.ts";

const { MavResult, MavFrame } = common;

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
  readonly identity = minimal.MavAutopilot.ARDUPILOTMEGA;
  readonly bootText = "\n\nInit ArduCopter (simulated by Goshawk)\n\nFree RAM: 524288\n";
  readonly streams = new Map([
    [minimal.Heartbeat.MSG_ID, 1],
    [common.TimeSync.MSG_ID, 0.1],
    [common.LocalPositionNed.MSG_ID, 0],
    [common.Attitude.MSG_ID, 0],
    [common.AttitudeQuaternion.MSG_ID, 0],
    [common.ExtendedSysState.MSG_ID, 0],
  ]);
  mode = this.body.isLanded ? STABILIZE : LOITER;
  private liftOffAt = Infinity;

  takeSetpoint(message: common.SetPositionTargetLocalNed, now: number): void {
    if (this.mode !== GUIDED) return;
    const fields = readSetpoint(message);
    // Ignoring one axis ignores the whole vector.
    const [position, velocity, acceleration] = [fields.position, fields.velocity, fields.acceleration].map(
      ({ values, ignored }) => (ignored.includes(true) ? undefined : values),
    );
    const isRefused =
      message.coordinateFrame !== MavFrame.LOCAL_NED ||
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

  requestMode(customMode: number): common.MavResult {
    const wanted = MODES.find((mode) => mode.customMode === customMode);
    if (wanted === undefined) return MavResult.FAILED;
    this.enter(wanted);
    return MavResult.ACCEPTED;
  }

  flipSwitch(to: "external" | "pilot"): boolean {
    this.enter(to === "external" ? GUIDED : LOITER);
    return true;
  }

  protected takeOff(height: number): common.MavResult {
    if (this.mode !== GUIDED || !this.isArmed || !this.body.isLanded || !(height > 0 && height < Infinity)) {
      return MavResult.FAILED;
    }
    this.restartGuidance();
    this.climbTo = add(this.body.estimate.position, [0, 0, height]);
    this.liftOffAt = this.time + SPOOL_UP;
    return MavResult.ACCEPTED;
  }

  protected land(): void {
    this.enter(LAND);
  }

  protected refusalToArm(): string | undefined {
    if (!this.hasPosition) return "Arm: Need Position Estimate";
    return [RTL, LAND, BRAKE].includes(this.mode) ? `Arm: ${this.mode.name} mode not armable` : undefined;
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

  protected get loop(): PositionLoop {
    return {
      positionGain: [1, 1],
      velocityGain: [2, 5],
      maxSpeed: Infinity,
      maxClimb: Infinity,
      maxDescent: Infinity,
      maxTilt: radians(this.parameters.get("ANGLE_MAX") / CENTI),
    };
  }

  protected get maxYawRate(): number {
    return radians(this.parameters.get("ATC_SLEW_YAW") / CENTI);
  }
}
