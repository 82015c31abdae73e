import type { Config } from "@goshawk/config";
import { createSensor, type Sensor } from "@goshawk/sensors";
import { STEPS_PER_SECOND } from "@goshawk/vehicle";
import type { World } from "@goshawk/world";
import { RouteFollower } from "../mission/route-follower.ts";
import { AutopilotPilot } from "./autopilot-pilot.ts";
import { ClearanceGauge, floorBelow } from "./clearance.ts";
import { IdealPilot } from "./ideal-pilot.ts";
import { Judge } from "./judge.ts";
import { defaultTimeout, flightSettings, type Mission } from "./mission.ts";
import { allOf, SAMPLES_PER_SECOND, type FlightObserver } from "./observer.ts";
import type { Pilot } from "./pilot.ts";
import { rounded, spreadOf, Tally, type Ending, type Summary } from "./summary.ts";
import { VirtualWorkers } from "./virtual-workers.ts";

const STEPS_PER_SAMPLE = STEPS_PER_SECOND / SAMPLES_PER_SECOND;

/** Flies a mission to its end. It reads and writes no files, and all but the timings follow from the arguments. */
export function simulateFlight(
  world: World,
  mission: Mission,
  config: Config,
  observer?: FlightObserver,
): Summary {
  const flight = new Flight(world, mission, config, observer);
  for (;;) {
    const summary = flight.advance();
    if (summary !== undefined) return summary;
  }
}

/** A flight, one sample at a time, for callers that must not block. */
export class Flight {
  private readonly startedAt = performance.now();
  private readonly tally = new Tally();
  private readonly mission: Summary["mission"];
  private readonly observer: FlightObserver;
  private readonly pilot: Pilot;
  private readonly sensor: Sensor;
  private readonly workers: VirtualWorkers;
  private readonly gauge: ClearanceGauge;
  private readonly judge: Judge;
  private readonly follower: RouteFollower | undefined;
  private steps = 0;
  private frames = 0;

  constructor(
    world: World,
    mission: Mission,
    private readonly config: Config,
    observer: FlightObserver = {},
  ) {
    const settings = flightSettings(world, mission, config);
    const { start, goal, seed, timeout = defaultTimeout(mission, settings) } = mission;
    this.mission = { start, goal, seed, timeout };
    this.observer = allOf(this.tally, observer);
    this.sensor = createSensor(world, config, seed);
    this.workers = new VirtualWorkers(settings, (frame) => this.sensor.release?.(frame));
    const setup = { settings, start, goal, seed, workers: this.workers, observer: this.observer };
    const { autopilot } = config.simulator;
    this.pilot =
      autopilot === "ideal"
        ? new IdealPilot(setup)
        : new AutopilotPilot(autopilot, floorBelow(start, world), setup);
    this.follower = mission.route && new RouteFollower(mission.route, settings, this.pilot, this.observer);
    this.sensor.track?.(0, this.pilot.state, this.pilot.estimate);
    this.gauge = new ClearanceGauge(world, config.vehicle.radius);
    this.judge = new Judge(world, {
      goal,
      radius: config.vehicle.radius,
      timeout,
      settling: this.pilot.settling,
    });
  }

  /** Takes a sample and flies on to the next. Returns the summary once the flight is over. */
  advance(): Summary | undefined {
    const { time } = this;
    const { state } = this.pilot;
    const setpoint = this.pilot.update(time);
    const sample = { time, state, setpoint, clearance: this.gauge.measure(state.position, time) };
    this.observer.onSample?.(sample);
    const ending = this.judge.verdict(sample, this.follower?.follow(sample) ?? this.pilot.status);
    if (ending !== undefined) return this.summarize(this.follower?.amend(ending) ?? ending);
    for (let step = 0; step < STEPS_PER_SAMPLE; step++) this.step();
    return undefined;
  }

  /** From a count, so that no rounding builds up. */
  private get time(): number {
    return this.steps / STEPS_PER_SECOND;
  }

  private step(): void {
    const { pilot, sensor } = this;
    pilot.step();
    this.steps++;
    this.gauge.pass(pilot.state.position, this.time);
    this.workers.advanceTo(this.time);
    sensor.track?.(this.time, pilot.state, pilot.estimate);
    if (this.time < this.frames / this.config.camera.rate) return;
    this.frames++;
    const frame = sensor.capture(this.time, pilot.state, pilot.estimate);
    if (frame === undefined) return;
    this.observer.onFrame?.(frame);
    pilot.addFrame(frame);
  }

  private summarize(ending: Ending): Summary {
    return {
      formatVersion: 1,
      ...ending,
      ...this.tally.measures,
      replanMs: spreadOf(this.workers.replanMs),
      fusionMs: spreadOf(this.workers.fusionMs),
      ...this.tally.counts,
      realTimeFactor: rounded((1000 * this.time) / (performance.now() - this.startedAt)),
      mission: this.mission,
      ...(this.follower && { waypoints: this.follower.visits }),
    };
  }
}
