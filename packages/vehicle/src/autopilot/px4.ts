import { add, radians, type Vec3 } from "@goshawk/geometry";
import type { Traits } from "./body.ts";
import { Firmware, type Conduct, type FailedCheck, type Mode, type Result } from "./firmware.ts";
import { level, ZERO, type Agility, type Motion } from "./guidance.ts";
import type { LoopTuning } from "./position-loop.ts";
import { LOCAL_FRAME, type SetpointFields, type Term } from "./setpoint.ts";

function mode(name: string, main: number, sub: number, conduct: Conduct): Mode {
  return { name, customMode: (main << 16) | (sub << 24), conduct };
}

const ALTCTL = mode("ALTCTL", 2, 0, "drift");
const POSCTL = mode("POSCTL", 3, 0, "hold");
const OFFBOARD = mode("OFFBOARD", 6, 0, "external");
const STABILIZED = mode("STABILIZED", 7, 0, "drift");
const TAKEOFF = mode("AUTO.TAKEOFF", 4, 2, "hold");
const LOITER = mode("AUTO.LOITER", 4, 3, "hold");
const RTL = mode("AUTO.RTL", 4, 5, "return");
const LAND = mode("AUTO.LAND", 4, 6, "land");
/** By COM_OBL_RC_ACT; its remaining values stop the motors. */
const ON_OFFBOARD_LOSS = [POSCTL, ALTCTL, STABILIZED, RTL, LAND, LOITER];
const MODES = [...ON_OFFBOARD_LOSS, OFFBOARD, TAKEOFF];
const MANUAL = [POSCTL, ALTCTL, STABILIZED];
const GLOBAL = [LOITER, RTL];

/** Bits of COM_RC_OVERRIDE. */
const OVERRIDE = { auto: 1, offboard: 2 };
/** The value of COM_RC_IN_MODE that switches the transmitter off. */
const NO_MANUAL_INPUT = 4;
/** In a manual mode that nobody flies, m/s. */
const SINK_RATE = 1;

/** PX4 masks each axis by itself, and takes NaN to mean the same. */
function isGiven({ values, ignored }: Term, axis: number): boolean {
  return !ignored[axis] && Number.isFinite(values[axis]);
}

function filled(term: Term, otherwise: Vec3): Vec3 {
  const pick = (axis: number): number => (isGiven(term, axis) ? term.values[axis] : otherwise[axis]);
  return [pick(0), pick(1), pick(2)];
}

export class Px4 extends Firmware {
  static readonly traits: Traits = {
    attitude: { tilt: 6.5, yaw: 2.8, yawRate: 2 },
    wobble: 0.23,
    headingResetAt: 1.5,
  };
  readonly modes = MODES;
  mode = this.body.isLanded ? LOITER : POSCTL;
  private offered?: SetpointFields;
  private offeredAt = -Infinity;
  /** The velocity of a vehicle that the failsafe has handed to a pilot who is not there. */
  private adrift?: Vec3;

  takeSetpoint(fields: SetpointFields, now: number = this.time): void {
    if (this.parameters.get("MAV_FWDEXTSP") === 0) return;
    if (fields.frame !== LOCAL_FRAME)
      return this.listener.onText?.(`coordinate frame ${fields.frame} unsupported`);
    const says = (term: Term): boolean => [0, 1, 2].some((axis) => isGiven(term, axis));
    if (fields.isForce && says(fields.acceleration))
      return this.listener.onText?.("force setpoints are not supported");
    if (![fields.position, fields.velocity, fields.acceleration].some(says)) return;
    this.offeredAt = now;
    this.offered = this.mode === OFFBOARD ? fields : undefined;
  }

  requestMode(main: number, sub: number): Result {
    const wanted = MODES.find(({ customMode }) => customMode === ((main << 16) | (sub << 24)));
    if (wanted === undefined) return "unsupported";
    if (wanted === TAKEOFF) return this.takeOff();
    if ((this.isArmed || wanted === OFFBOARD) && !this.canRun(wanted)) return "temporarily-rejected";
    this.enter(wanted);
    return "accepted";
  }

  flipSwitch(to: "external" | "pilot"): boolean {
    return this.requestMode((to === "external" ? OFFBOARD : POSCTL).customMode >> 16, 0) === "accepted";
  }

  moveSticks(): void {
    if (!this.isArmed || !this.hasManualControl || MANUAL.includes(this.mode)) return;
    const bit = this.mode === OFFBOARD ? OVERRIDE.offboard : OVERRIDE.auto;
    if ((this.parameters.get("COM_RC_OVERRIDE") & bit) === 0) return;
    this.listener.onText?.("Pilot took over using sticks");
    this.enter(POSCTL);
  }

  takeOff(): Result {
    if (!this.body.isLanded) return "temporarily-rejected";
    this.enter(TAKEOFF);
    this.climbTo = add(this.body.estimate.position, [0, 0, this.parameters.get("MIS_TAKEOFF_ALT")]);
    return "accepted";
  }

  land(): void {
    this.enter(LAND);
  }

  get failedChecks(): FailedCheck[] {
    const { hasGlobalPosition, isCompassSound } = this.conditions;
    const checks: [isSound: boolean, check: FailedCheck][] = [
      [isCompassSound, { name: "compass", text: "Compasses inconsistent", modes: MODES, onlyArming: true }],
      [this.hasPosition, { name: "position", text: "No valid position estimate", modes: MODES }],
      [
        hasGlobalPosition,
        { name: "global-position", text: "No valid global position estimate", modes: GLOBAL },
      ],
      [this.hasSetpoints, { name: "setpoints", text: "No offboard signal", modes: [OFFBOARD] }],
      [this.hasManualControl, { name: "manual-control", text: "No manual control input", modes: MANUAL }],
    ];
    return checks.filter(([isSound]) => !isSound).map(([, check]) => check);
  }

  protected get refusalToArm(): Result {
    return "temporarily-rejected";
  }

  protected override enter(wanted: Mode): void {
    if (wanted !== OFFBOARD) this.offered = undefined;
    if (wanted !== this.mode) this.adrift = undefined;
    super.enter(wanted);
  }

  protected override motion(): Motion {
    const isManual = MANUAL.includes(this.mode);
    if (this.hasManualControl) this.adrift = undefined;
    if (this.adrift) return { velocity: this.adrift, acceleration: ZERO };
    if (isManual && !this.hasManualControl) this.fallBack(LOITER, "no manual control");
    else if (GLOBAL.includes(this.mode) && !this.conditions.hasGlobalPosition)
      this.fallBack(LAND, "no global position");
    else if (isManual && this.conditions.isThrottleLow) {
      const velocity: Vec3 = [0, 0, -this.parameters.get("MPC_Z_VEL_MAX_DN")];
      return this.shaper.step({ velocity, acceleration: ZERO }, this.agility);
    }
    return super.motion();
  }

  /** A setpoint is held as it is until the next one comes. */
  protected followTarget(): Motion {
    if (!this.hasSetpoints) this.loseOffboard();
    if (this.offered === undefined) return this.hover();
    const { position, velocity, acceleration, yaw } = this.offered;
    this.target = {
      position: filled(position, this.body.estimate.position),
      velocity: filled(velocity, ZERO),
      acceleration: filled(acceleration, ZERO),
      yaw,
      receivedAt: this.offeredAt,
    };
    return this.target;
  }

  protected get mayLift(): boolean {
    return this.mode === OFFBOARD || this.mode === TAKEOFF;
  }

  protected get agility(): Agility {
    const isManual = MANUAL.includes(this.mode);
    const acceleration = this.parameters.get(isManual ? "MPC_ACC_HOR_MAX" : "MPC_ACC_HOR");
    const jerk = this.parameters.get(isManual ? "MPC_JERK_MAX" : "MPC_JERK_AUTO");
    return { level: { speed: 5, acceleration, jerk }, vertical: { speed: 1.5, acceleration: 3, jerk } };
  }

  protected get tuning(): LoopTuning {
    const get = (name: string): number => this.parameters.get(name);
    return {
      position: [get("MPC_XY_P"), 1],
      velocity: [get("MPC_XY_VEL_P_ACC"), 4],
      integral: [get("MPC_XY_VEL_I_ACC"), 2],
      derivative: get("MPC_XY_VEL_D_ACC"),
      dampsError: false,
      maxSpeed: get("MPC_XY_VEL_MAX"),
      maxClimb: get("MPC_Z_VEL_MAX_UP"),
      maxDescent: get("MPC_Z_VEL_MAX_DN"),
      maxTilt: radians(get("MPC_TILTMAX_AIR")),
    };
  }

  protected get maxYawRate(): number {
    return radians(this.parameters.get("MC_YAWRATE_MAX"));
  }

  private get hasSetpoints(): boolean {
    return this.time - this.offeredAt < this.parameters.get("COM_OF_LOSS_T");
  }

  private get hasManualControl(): boolean {
    return this.conditions.hasTransmitter && this.parameters.get("COM_RC_IN_MODE") !== NO_MANUAL_INPUT;
  }

  private loseOffboard(): void {
    const fallback = ON_OFFBOARD_LOSS.at(this.parameters.get("COM_OBL_RC_ACT"));
    this.offered = undefined;
    this.fallBack(fallback, "no offboard signal");
    if (MANUAL.includes(this.mode) && !this.hasManualControl)
      this.adrift = add(level(this.body.estimate.velocity), [0, 0, -SINK_RATE]);
  }

  /** Without a mode the motors stop. */
  private fallBack(wanted: Mode | undefined, cause: string): void {
    this.listener.onText?.(`Failsafe activated: ${cause}`);
    if (wanted === undefined) this.disarm();
    else this.enter(GLOBAL.includes(wanted) && !this.conditions.hasGlobalPosition ? LAND : wanted);
    this.inFailsafe = true;
  }
}
