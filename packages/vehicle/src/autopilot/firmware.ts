import { add, distance, yawOf, type Vec3 } from "@goshawk/geometry";
import { STEP } from "../airframe/quadrotor.ts";
import type { Demand } from "./attitude-loop.ts";
import type { Body } from "./body.ts";
import { Shaper, ZERO, type Agility, type Motion } from "./guidance.ts";
import type { Parameters } from "./parameters.ts";
import { PositionLoop, type LoopTuning } from "./position-loop.ts";
import type { SetpointFields } from "./setpoint.ts";

/** The answer to a command. */
export type Result = "accepted" | "temporarily-rejected" | "denied" | "unsupported" | "failed";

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
  onChange?(change: { event: "mode"; mode: string } | { event: "armed" | "disarmed" | "landed" }): void;
  /** The estimate has just stepped. */
  onJump?(shift: Vec3, turn: number): void;
  /** What it would tell a ground station. */
  onText?(text: string): void;
}

/** The state of its equipment. */
export interface Conditions {
  readonly hasTransmitter: boolean;
  readonly isThrottleLow: boolean;
  /** Without it there is still a local position, as from visual odometry. */
  readonly hasGlobalPosition: boolean;
  readonly isCompassSound: boolean;
}

export interface FailedCheck {
  readonly name: "compass" | "position" | "global-position" | "setpoints" | "manual-control";
  readonly text: string;
  /** It will not arm in these, nor fly in them unless `onlyArming`. */
  readonly modes: readonly Mode[];
  readonly onlyArming?: boolean;
}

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
  abstract readonly modes: readonly Mode[];
  abstract mode: Mode;
  isArmed: boolean;
  inFailsafe = false;
  conditions: Conditions = {
    hasTransmitter: true,
    isThrottleLow: false,
    hasGlobalPosition: true,
    isCompassSound: true,
  };
  readonly home: Vec3;
  /** The setpoint in force. */
  target?: Target;
  /** Seconds since boot. */
  time = 0;
  protected shaper: Shaper;
  /** Where a take-off ends. */
  protected climbTo?: Vec3;
  private loop: PositionLoop;
  private yaw: number;
  private groundTime = 0;

  constructor(
    readonly body: Body,
    readonly parameters: Parameters,
    protected readonly listener: FirmwareListener,
    private readonly bootTime: number,
  ) {
    this.isArmed = !body.isLanded;
    this.home = body.state.position;
    this.yaw = yawOf(body.estimate.orientation);
    this.loop = new PositionLoop(body.trim);
    this.shaper = new Shaper(body.estimate);
  }

  /** `now` may be ahead of `time`, while the simulation catches up. */
  abstract takeSetpoint(fields: SetpointFields, now?: number): void;
  /** Parameters 2 and 3 of DO_SET_MODE. */
  abstract requestMode(main: number, sub: number): Result;
  /** The pilot's switch. Returns whether the mode was entered. */
  abstract flipSwitch(to: "external" | "pilot"): boolean;
  /** The pilot moves the sticks, and centres them again. */
  abstract moveSticks(): void;
  abstract takeOff(height: number): Result;
  abstract land(): void;
  abstract get failedChecks(): FailedCheck[];
  protected abstract get refusalToArm(): Result;
  /** The motion for the position loop in the external mode. */
  protected abstract followTarget(): Motion;
  /** Whether the motors may lift it off the ground. */
  protected abstract get mayLift(): boolean;
  protected abstract get agility(): Agility;
  protected abstract get tuning(): LoopTuning;
  protected abstract get maxYawRate(): number;

  get hasPosition(): boolean {
    return this.time >= this.bootTime || !this.body.isLanded;
  }

  get footing(): "ground" | "takeOff" | "air" | "landing" {
    if (this.body.isLanded) return "ground";
    if (this.mode.conduct === "land") return "landing";
    return this.isClimbing ? "takeOff" : "air";
  }

  canRun(mode: Mode): boolean {
    return !this.failedChecks.some(({ modes, onlyArming }) => !onlyArming && modes.includes(mode));
  }

  arm(): Result {
    if (this.isArmed) return "accepted";
    const objections = this.failedChecks.filter(({ modes }) => modes.includes(this.mode));
    for (const { text } of objections) this.listener.onText?.(text);
    if (objections.length > 0) return this.refusalToArm;
    this.isArmed = true;
    this.listener.onChange?.({ event: "armed" });
    return "accepted";
  }

  disarmOnGround(): Result {
    if (!this.body.isLanded) return "failed";
    this.disarm();
    return "accepted";
  }

  step(): void {
    const wasLanded = this.body.isLanded;
    this.time += STEP;
    this.body.step(this.isArmed ? this.demand() : undefined);
    const turn = this.body.takeHeadingReset();
    if (turn !== undefined) this.jumpEstimate(ZERO, turn);
    if (this.body.isLanded && !wasLanded) this.listener.onChange?.({ event: "landed" });
    this.groundTime = this.body.isLanded && this.isArmed ? this.groundTime + STEP : 0;
    if (this.groundTime > (this.mode.conduct === "land" ? LANDED_DISARM : IDLE_DISARM)) this.disarm();
  }

  /** The autopilot moves its own targets with the estimate; it cannot move the companion's. */
  jumpEstimate(shift: Vec3, turn: number = 0): void {
    this.body.jumpEstimate(shift, turn);
    this.yaw += turn;
    this.shaper.shift(shift);
    this.climbTo &&= add(this.climbTo, shift);
    this.listener.onJump?.(shift, turn);
  }

  protected enter(mode: Mode): void {
    if (mode === this.mode) return;
    this.mode = mode;
    this.inFailsafe = false;
    this.restartGuidance();
    this.listener.onChange?.({ event: "mode", mode: mode.name });
  }

  /** Forgets the setpoint and any take-off, so that the vehicle stops. */
  protected restartGuidance(): void {
    this.target = undefined;
    this.climbTo = undefined;
    this.shaper = new Shaper(this.body.estimate);
  }

  protected disarm(): void {
    if (this.isArmed) this.listener.onChange?.({ event: "disarmed" });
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

  private demand(): Demand | undefined {
    const { estimate, isLanded } = this.body;
    if (isLanded) this.loop = new PositionLoop(ZERO);
    if (isLanded && !this.mayLift) {
      this.shaper = new Shaper(estimate);
      this.yaw = yawOf(estimate.orientation);
      return undefined;
    }
    const thrust = this.loop.step(this.motion(), estimate, this.tuning);
    this.yaw = this.target?.yaw ?? this.yaw;
    return this.isArmed ? { thrust, yaw: this.yaw, maxYawRate: this.maxYawRate } : undefined;
  }

  protected motion(): Motion {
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
