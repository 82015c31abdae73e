import type { Config } from "@goshawk/config";
import { Navigator, type Setpoint } from "@goshawk/navigator";
import { createSensor, type Sensor } from "@goshawk/sensors";
import { SimulatedVehicle, STEPS_PER_SECOND } from "@goshawk/vehicle";
import type { World } from "@goshawk/world";
import { ClearanceGauge } from "./clearance.ts";
import { Judge } from "./judge.ts";
import { checkMission, defaultTimeout, type Mission } from "./mission.ts";
import { allOf, SAMPLES_PER_SECOND, type FlightObserver } from "./observer.ts";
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
  private readonly vehicle: SimulatedVehicle;
  private readonly sensor: Sensor;
  private readonly workers: VirtualWorkers;
  private readonly navigator: Navigator;
  private readonly gauge: ClearanceGauge;
  private readonly judge: Judge;
  private steps = 0;
  private frames = 0;

  constructor(
    world: World,
    mission: Mission,
    private readonly config: Config,
    observer: FlightObserver = {},
  ) {
    const settings = checkMission(world, mission, config);
    const { start, goal, seed, timeout = defaultTimeout(mission, config) } = mission;
    this.mission = { start, goal, seed, timeout };
    this.observer = allOf(this.tally, observer);
    this.vehicle = new SimulatedVehicle(config, start, seed);
    this.sensor = createSensor(world, config, seed);
    this.sensor.track?.(0, this.vehicle.state, this.vehicle.estimate);
    this.workers = new VirtualWorkers(settings, (frame) => this.sensor.release?.(frame));
    this.gauge = new ClearanceGauge(world, config.vehicle.radius);
    this.judge = new Judge(world, { goal, radius: config.vehicle.radius, timeout });
    this.navigator = new Navigator(settings, { time: 0, position: start, yaw: 0 }, this.workers, (event) =>
      this.observer.onEvent?.(event),
    );
    this.navigator.setGoal(goal);
  }

  /** Takes a sample and flies on to the next. Returns the summary once the flight is over. */
  advance(): Summary | undefined {
    const { time } = this;
    const { state } = this.vehicle;
    const setpoint = this.navigator.update(time);
    const sample = { time, state, setpoint, clearance: this.gauge.measure(state.position) };
    this.observer.onSample?.(sample);
    const ending = this.judge.verdict(sample, this.navigator.status);
    if (ending !== undefined) return this.summarize(ending);
    for (let step = 0; step < STEPS_PER_SAMPLE; step++) this.step(setpoint, step / STEPS_PER_SECOND);
    return undefined;
  }

  /** From a count, so that no rounding builds up. */
  private get time(): number {
    return this.steps / STEPS_PER_SECOND;
  }

  private step(setpoint: Setpoint, age: number): void {
    this.vehicle.step(setpoint, age);
    this.gauge.pass(this.vehicle.state.position);
    this.steps++;
    this.workers.advanceTo(this.time);
    this.sensor.track?.(this.time, this.vehicle.state, this.vehicle.estimate);
    if (this.time < this.frames / this.config.camera.rate) return;
    this.frames++;
    const frame = this.sensor.capture(this.time, this.vehicle.state, this.vehicle.estimate);
    if (frame === undefined) return;
    this.observer.onFrame?.(frame);
    this.navigator.addFrame(frame);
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
    };
  }
}
