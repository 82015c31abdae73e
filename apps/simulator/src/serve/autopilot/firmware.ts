import { add, clamp, distance, wrapAngle, yawOf, type Vec3 } from "@goshawk/geometry";
import { common, type minimal } from "node-mavlink";
import { STEP } from "../../vehicle/simulated-vehicle.ts";
import { ZERO, type Body, type Demand } from "./body.ts";
import { accelerationFor, Shaper, type Agility, type Motion, type PositionLoop } from "./guidance.ts";
import type { Parameters } from "./parameters.ts";

export type Conduct = "external" | "hold" | "drift" | "return" | "land";

export interface Mode {
  readonly name: string;
  /** As in HEARTBEAT. */
  readonly customMode: number;
  readonly conduct: Conduct;
}

/** A setpoint that the firmware took, in the world frame. */
export interface Target extends Motion {
  readonly yaw?: number;
  readonly receivedAt: number;
}

export interface FirmwareListener {
  onChange(change: { event: "mode"; mode: string } | { event: "armed" | "disarmed" | "landed" }): void;
  onText(text: string, severity: common.MavSeverity): void;
}

const { MavCmd, MavResult, MavSeverity, MavLandedState } = common;
const STOP: Motion = { velocity: ZERO, acceleration: ZERO };
const DESCEND: Motion = { velocity: [0, 0, -0.6], acceleration: ZERO };
const ARRIVED = 0.15;
/** Seconds on the ground after which the motors stop. */
const IDLE_DISARM = 10;
const LANDED_DISARM = 1;
/** With centred sticks and no position hold, only drag slows the vehicle. */
const DRIFT = { speed: 0, acceleration: 0.5, jerk: 5 };

/** What PX4 and ArduCopter have in common: modes, arming, and the flying that they do by themselves. */
export abstract class Firmware {
  abstract readonly identity: minimal.MavAutopilot;
  /** Messages that it sends unasked, in Hz, and at 0 Hz those that it sends on request. */
  abstract readonly streams: ReadonlyMap<number, number>;
  abstract readonly bootText: string;
  abstract mode: Mode;
  isArmed: boolean;
  inFailsafe = false;
  /** The setpoint in force. */
  target?: Target;
  /** Seconds since boot. */
  time = 0;
  protected shaper: Shaper;
  /** Where a take-off ends. */
  protected climbTo?: Vec3;
  private readonly home: Vec3;
  private yaw = 0;
  private groundTime = 0;

  constructor(
    readonly body: Body,
    readonly parameters: Parameters,
    protected readonly listener: FirmwareListener,
    private readonly bootTime: number,
  ) {
    this.isArmed = !body.isLanded;
    this.home = body.state.position;
    this.shaper = new Shaper(body.estimate);
  }

  /** `now` may be ahead of `time`, while the simulation catches up. */
  abstract takeSetpoint(message: common.SetPositionTargetLocalNed, now: number): void;
  /** Parameters 2 and 3 of DO_SET_MODE. */
  abstract requestMode(main: number, sub: number): common.MavResult;
  /** The pilot's switch. Returns whether the mode was entered. */
  abstract flipSwitch(to: "external" | "pilot"): boolean;
  protected abstract takeOff(height: number): common.MavResult;
  protected abstract land(): void;
  protected abstract refusalToArm(): string | undefined;
  /** The motion for the position loop in the external mode. */
  protected abstract followTarget(): Motion;
  /** Whether the motors may lift it off the ground. */
  protected abstract get mayLift(): boolean;
  protected abstract get agility(): Agility;
  protected abstract get loop(): PositionLoop;
  protected abstract get maxYawRate(): number;

  get hasPosition(): boolean {
    return this.time >= this.bootTime || !this.body.isLanded;
  }

  get landedState(): common.MavLandedState {
    if (this.body.isLanded) return MavLandedState.ON_GROUND;
    if (this.mode.conduct === "land") return MavLandedState.LANDING;
    return this.isClimbing ? MavLandedState.TAKEOFF : MavLandedState.IN_AIR;
  }

  command({ command, _param1, _param2, _param3, _param7 }: common.CommandLong): common.MavResult {
    if (command === MavCmd.DO_SET_MODE)
      return _param1 & 1 ? this.requestMode(_param2, _param3) : MavResult.DENIED;
    if (command === MavCmd.COMPONENT_ARM_DISARM) return _param1 === 1 ? this.arm() : this.disarmOnGround();
    if (command === MavCmd.NAV_TAKEOFF) return this.takeOff(_param7);
    if (command !== MavCmd.NAV_LAND) return MavResult.UNSUPPORTED;
    this.land();
    return MavResult.ACCEPTED;
  }

  step(): void {
    const wasLanded = this.body.isLanded;
    this.time += STEP;
    this.body.step(this.isArmed ? this.demand() : undefined);
    if (this.body.isLanded && !wasLanded) this.listener.onChange({ event: "landed" });
    this.groundTime = this.body.isLanded && this.isArmed ? this.groundTime + STEP : 0;
    if (this.groundTime > (this.mode.conduct === "land" ? LANDED_DISARM : IDLE_DISARM)) this.disarm();
  }

  /** The autopilot moves its own targets with the estimate; it cannot move the companion's. */
  jumpEstimate(shift: Vec3): void {
    this.body.jumpEstimate(shift);
    this.shaper.shift(shift);
    this.climbTo &&= add(this.climbTo, shift);
  }

  protected enter(mode: Mode): void {
    if (mode === this.mode) return;
    this.mode = mode;
    this.inFailsafe = false;
    this.restartGuidance();
    this.listener.onChange({ event: "mode", mode: mode.name });
  }

  /** Forgets the setpoint and any take-off, so that the vehicle stops. */
  protected restartGuidance(): void {
    this.target = undefined;
    this.climbTo = undefined;
    this.shaper = new Shaper(this.body.estimate);
  }

  protected disarm(): void {
    if (this.isArmed) this.listener.onChange({ event: "disarmed" });
    this.isArmed = false;
    this.restartGuidance();
  }

  /** Climbs if it is taking off, else stops and stays. */
  protected hover(): Motion {
    return this.shaper.step({ ...STOP, position: this.climbTo }, this.agility);
  }

  protected get isClimbing(): boolean {
    return this.climbTo !== undefined && distance(this.climbTo, this.body.estimate.position) > ARRIVED;
  }

  private arm(): common.MavResult {
    if (this.isArmed) return MavResult.ACCEPTED;
    const refusal = this.refusalToArm();
    if (refusal !== undefined) {
      this.listener.onText(refusal, MavSeverity.CRITICAL);
      return MavResult.FAILED;
    }
    this.isArmed = true;
    this.listener.onChange({ event: "armed" });
    return MavResult.ACCEPTED;
  }

  private disarmOnGround(): common.MavResult {
    if (!this.body.isLanded) return MavResult.FAILED;
    this.disarm();
    return MavResult.ACCEPTED;
  }

  private demand(): Demand | undefined {
    const { estimate, isLanded } = this.body;
    if (isLanded && !this.mayLift) {
      this.shaper = new Shaper(estimate);
      this.yaw = yawOf(estimate.orientation);
      return undefined;
    }
    const motion = this.motion();
    const turn = wrapAngle((this.target?.yaw ?? this.yaw) - this.yaw);
    this.yaw += clamp(turn, -this.maxYawRate * STEP, this.maxYawRate * STEP);
    return this.isArmed
      ? { acceleration: accelerationFor(motion, estimate, this.loop), yaw: this.yaw }
      : undefined;
  }

  private motion(): Motion {
    const { conduct } = this.mode;
    if (conduct === "external") return this.followTarget();
    if (conduct === "drift") return this.shaper.step(STOP, { ...this.agility, level: DRIFT });
    if (conduct === "land") return this.shaper.step(DESCEND, this.agility);
    if (conduct !== "return") return this.hover();
    const aboveHome: Vec3 = [this.home[0], this.home[1], this.shaper.point.position[2]];
    if (distance(aboveHome, this.body.estimate.position) < ARRIVED) this.land();
    return this.shaper.step({ ...STOP, position: aboveHome }, this.agility);
  }
}
