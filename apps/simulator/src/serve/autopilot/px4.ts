import { add, radians, type Vec3 } from "@goshawk/geometry";
import { common, minimal } from "node-mavlink";
import { ZERO } from "./body.ts";
import { Firmware, type Conduct, type Mode } from "./firmware.ts";
import type { Agility, Motion, PositionLoop } from "./guidance.ts";
import { readSetpoint, type SetpointFields, type Term } from "./setpoint-fields.ts";

const { MavResult, MavSeverity } = common;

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

/** PX4 masks each axis by itself, and takes NaN to mean the same. */
function isGiven({ values, ignored }: Term, axis: number): boolean {
  return !ignored[axis] && Number.isFinite(values[axis]);
}

function filled(term: Term, otherwise: Vec3): Vec3 {
  const pick = (axis: number): number => (isGiven(term, axis) ? term.values[axis] : otherwise[axis]);
  return [pick(0), pick(1), pick(2)];
}

export class Px4 extends Firmware {
  readonly identity = minimal.MavAutopilot.PX4;
  readonly bootText = "";
  readonly streams = new Map([
    [minimal.Heartbeat.MSG_ID, 1],
    [common.Odometry.MSG_ID, 30],
    [common.LocalPositionNed.MSG_ID, 30],
    [common.Attitude.MSG_ID, 100],
    [common.AttitudeQuaternion.MSG_ID, 50],
    [common.TimeSync.MSG_ID, 10],
    [common.ExtendedSysState.MSG_ID, 5],
  ]);
  mode = POSCTL;
  private offered?: SetpointFields;
  private offeredAt = -Infinity;

  takeSetpoint(message: common.SetPositionTargetLocalNed, now: number): void {
    if (this.parameters.get("MAV_FWDEXTSP") === 0) return;
    if (message.coordinateFrame !== common.MavFrame.LOCAL_NED) {
      return this.listener.onText(
        `coordinate frame ${message.coordinateFrame} unsupported`,
        MavSeverity.CRITICAL,
      );
    }
    const fields = readSetpoint(message);
    const says = (term: Term): boolean => [0, 1, 2].some((axis) => isGiven(term, axis));
    if (fields.isForce && says(fields.acceleration)) {
      return this.listener.onText("force setpoints are not supported", MavSeverity.CRITICAL);
    }
    if (![fields.position, fields.velocity, fields.acceleration].some(says)) return;
    this.offeredAt = now;
    this.offered = this.mode === OFFBOARD ? fields : undefined;
  }

  requestMode(main: number, sub: number): common.MavResult {
    const wanted = MODES.find(({ customMode }) => customMode === ((main << 16) | (sub << 24)));
    if (wanted === undefined) return MavResult.UNSUPPORTED;
    if (wanted === TAKEOFF) return this.takeOff();
    if (wanted === OFFBOARD && !this.canBeOffboard) return MavResult.TEMPORARILY_REJECTED;
    if (wanted !== OFFBOARD) this.offered = undefined;
    this.enter(wanted);
    return MavResult.ACCEPTED;
  }

  flipSwitch(to: "external" | "pilot"): boolean {
    return (
      this.requestMode((to === "external" ? OFFBOARD : POSCTL).customMode >> 16, 0) === MavResult.ACCEPTED
    );
  }

  protected takeOff(): common.MavResult {
    if (!this.body.isLanded) return MavResult.TEMPORARILY_REJECTED;
    this.enter(TAKEOFF);
    this.climbTo = add(this.body.estimate.position, [0, 0, this.parameters.get("MIS_TAKEOFF_ALT")]);
    return MavResult.ACCEPTED;
  }

  protected land(): void {
    this.enter(LAND);
  }

  protected refusalToArm(): string | undefined {
    if (!this.hasPosition) return "Arming denied: no local position estimate";
    return this.mode === OFFBOARD && !this.canBeOffboard ? "Arming denied: no offboard signal" : undefined;
  }

  /** A setpoint is held as it is until the next one comes. */
  protected followTarget(): Motion {
    if (!this.canBeOffboard) this.loseOffboard();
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
    const [acceleration, jerk] = [
      this.parameters.get("MPC_ACC_HOR_MAX"),
      this.parameters.get("MPC_JERK_MAX"),
    ];
    return { level: { speed: 5, acceleration, jerk }, vertical: { speed: 1.5, acceleration: 3, jerk } };
  }

  protected get loop(): PositionLoop {
    return {
      positionGain: [0.95, 1],
      velocityGain: [1.8, 4],
      maxSpeed: this.parameters.get("MPC_XY_VEL_MAX"),
      maxClimb: this.parameters.get("MPC_Z_VEL_MAX_UP"),
      maxDescent: this.parameters.get("MPC_Z_VEL_MAX_DN"),
      maxTilt: radians(this.parameters.get("MPC_TILTMAX_AIR")),
    };
  }

  protected get maxYawRate(): number {
    return radians(this.parameters.get("MC_YAWRATE_MAX"));
  }

  private get canBeOffboard(): boolean {
    return this.hasPosition && this.time - this.offeredAt < this.parameters.get("COM_OF_LOSS_T");
  }

  private loseOffboard(): void {
    const fallback = ON_OFFBOARD_LOSS.at(this.parameters.get("COM_OBL_RC_ACT"));
    this.listener.onText("Failsafe activated: no offboard signal", MavSeverity.CRITICAL);
    this.offered = undefined;
    if (fallback) this.enter(fallback);
    else this.disarm();
    this.inFailsafe = true;
  }
}
