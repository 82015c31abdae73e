import type { Config } from "@goshawk/config";
import { yawOf, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import type { Setpoint, Status } from "@goshawk/navigator";
import { fitLimits, fitMargins, fitToWind, TrackingNavigator, WindGauge } from "@goshawk/tracking";
import {
  createFirmware,
  fullSetpoint,
  Parameters,
  STEPS_PER_SECOND,
  type AutopilotName,
  type Firmware,
  type VehicleState,
} from "@goshawk/vehicle";
import { HOVER_SPEED } from "./judge.ts";
import type { Pilot, PilotSetup } from "./pilot.ts";

/** Keeps a time such as 0.06 from missing its period. */
const ROUNDING = 1e-6;

/** Those of the set-up pages, under the user's own. */
function parametersOf(autopilot: AutopilotName, { simulator }: Config): Parameters {
  return new Parameters(autopilot, simulator.parameters, { isTuned: true });
}

/** The limits and margins that the agent would fly with under this autopilot, after a hover in the mean wind. */
export function fitToAutopilot<Settings extends Config>(
  settings: Settings,
  autopilot: AutopilotName,
): Settings {
  const parameters = parametersOf(autopilot, settings);
  const wind = new WindGauge();
  wind.add({
    time: 0,
    ...createFirmware(settings, 0, { parameters, start: [0, 0, 0], floor: -Infinity }).body.estimate,
  });
  return fitToWind(fitMargins(fitLimits(settings, autopilot, parameters.all).settings), wind.push);
}

/** The agent's own guidance and a played autopilot, at the agent's rates and with no delay between them. */
export class AutopilotPilot implements Pilot {
  /** An autopilot takes its time over the last centimetres. */
  readonly settling = { speed: HOVER_SPEED, time: 10 };
  private readonly firmware: Firmware;
  private readonly navigator: TrackingNavigator;
  private readonly agent: Config["agent"];
  private steps = 0;
  private setpoints = 0;
  private estimates = 0;

  constructor(
    autopilot: AutopilotName,
    floor: number,
    { settings, start, goal, seed, workers, observer }: PilotSetup,
  ) {
    this.agent = settings.agent;
    this.firmware = createFirmware(
      settings,
      seed,
      { parameters: parametersOf(autopilot, settings), start, floor },
      { onJump: (shift, turn) => this.navigator.absorb({ shift, turn }, this.estimate.position) },
    );
    const hover = { time: 0, position: start, yaw: yawOf(this.estimate.orientation) };
    this.navigator = new TrackingNavigator(settings, autopilot, hover, workers, {
      onEvent: (event) => observer.onEvent?.(event),
      onRecovery: (step, message) =>
        observer.onRecovery?.({ time: this.time, message, emptiesMap: step === "newMap" }),
    });
    this.firmware.takeSetpoint(fullSetpoint({ ...hover, velocity: [0, 0, 0], acceleration: [0, 0, 0] }));
    this.firmware.flipSwitch("external");
    this.navigator.setGoal(goal);
  }

  get state(): VehicleState {
    return this.firmware.body.state;
  }

  get estimate(): VehicleState {
    return this.firmware.body.estimate;
  }

  get status(): Status {
    const { status, failure } = this.navigator;
    const { mode } = this.firmware;
    if (mode.conduct !== "external")
      return { phase: "stalled", reason: `the autopilot went to ${mode.name}` };
    if (failure === undefined || status.phase === "stopping") return status;
    return { phase: "stalled", reason: `the watchdog gave up: ${failure.reason}` };
  }

  setGoal(goal: Vec3, speed: number): void {
    this.navigator.limitSpeed(speed);
    this.navigator.setGoal(goal);
  }

  update(time: number): Setpoint {
    const { command, reference } = this.navigator.update(time);
    if (time * this.agent.setpointRate + ROUNDING >= this.setpoints) {
      this.setpoints++;
      this.firmware.takeSetpoint(fullSetpoint(command));
    }
    return reference;
  }

  step(): void {
    this.firmware.step();
    this.steps++;
    if (this.time * this.agent.mavlink.stateRate + ROUNDING < this.estimates) return;
    this.estimates++;
    this.navigator.addEstimate({ time: this.time, ...this.estimate });
  }

  addFrame(frame: SensorFrame): void {
    this.navigator.addFrame(frame);
  }

  private get time(): number {
    return this.steps / STEPS_PER_SECOND;
  }
}
