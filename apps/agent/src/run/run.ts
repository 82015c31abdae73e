import { InputError } from "@goshawk/input";
import type { Telemetry } from "@goshawk/mavlink";
import { WaypointSequence } from "@goshawk/mission";
import type { Command } from "commander";
import { once } from "node:events";
import { wallOffset } from "../clock/clock.ts";
import { closeDevices, openDevices, type Devices } from "./devices.ts";
import { describePoint } from "../command-line/figures.ts";
import { FlightClock } from "../clock/flight-clock.ts";
import { Flight, type Ending } from "../flight/flight.ts";
import {
  addFlightFlags,
  readFlightOptions,
  type FlightFlags,
  type FlightOptions,
} from "../command-line/flight-options.ts";
import { hasError, type Finding } from "../preflight/finding.ts";
import { preflight, type Preflight } from "../preflight/preflight.ts";
import { Journal } from "../record/journal.ts";
import { folderForNow, prepareFolder, writeSummary } from "../record/output.ts";
import { Recorder } from "../record/recorder.ts";
import { initialState, type Fault, type State } from "../flight/supervisor.ts";
import { tuneCollector } from "../threads/garbage.ts";
import { PlanningThreads } from "../threads/planning-threads.ts";
import { leadThreads } from "../threads/thread.ts";
import { takeSnapshot } from "../visualization/snapshot.ts";
import { Visualization } from "../visualization/visualization.ts";

interface RunFlags extends FlightFlags {
  readonly out?: string;
  readonly logDepth?: boolean;
  readonly watch?: string | true;
}

interface Result extends Ending {
  readonly outcome: "reached" | "unreachable" | "stalled" | "stopped" | "refused";
  readonly passedOver?: readonly string[];
}

const LEVELS = { ok: "info", note: "info", warning: "warning", error: "error" } as const;

export function registerRun(program: Command): void {
  addFlightFlags(program.command("run"))
    .description("make the preflight checks, then fly")
    .option(
      "--out <DIR>",
      "folder for flight.mcap, reference.csv and summary.json (default: a new one in out/)",
    )
    .option("--log-depth", "put the frames in the flight log too")
    .option(
      "--watch [ADDRESS]",
      "serve the live page, read-only: on a PORT of 127.0.0.1 (default: any free one), or on HOST:PORT",
    )
    .action(async (flags: RunFlags) => {
      const options = readFlightOptions(flags);
      const { mission, config } = options;
      const isEmpty = mission !== "vehicle" && !mission.takeOff && mission.waypoints.length === 0;
      if (isEmpty && config.agent.ros.goalTopic === undefined) {
        throw new InputError("there is nowhere to go: give --goal, --goal-gps, --mission or --goal-topic");
      }
      if (flags.out !== undefined) prepareFolder(flags.out);
      tuneCollector();
      leadThreads();
      process.exitCode = (await new Run(options, flags).run()) === "reached" ? 0 : 1;
    });
}

/** One life of the agent: connect, check, fly, let go, write up. */
class Run {
  private readonly journal = new Journal();
  private readonly interruption = new AbortController();
  private readonly visualization: Visualization;
  private flight: Flight | undefined;
  private folder: string | undefined;
  private hasSeenPilot = false;

  constructor(
    private readonly options: FlightOptions,
    private readonly flags: RunFlags,
  ) {
    this.folder = flags.out;
    this.visualization = new Visualization(options.config, flags.watch, this.journal.log.bind(this.journal));
  }

  async run(): Promise<Result["outcome"]> {
    try {
      await this.visualization.listen();
      return await this.runWithDevices();
    } finally {
      await this.visualization.close();
    }
  }

  private async runWithDevices(): Promise<Result["outcome"]> {
    const { journal, options } = this;
    const onDeath = (cause: string): void => this.raise("deadWorker", cause);
    const devices = await openDevices(options.config, { onNews: journal.log.bind(journal), onDeath });
    const threads = new PlanningThreads(onDeath);
    try {
      this.listen(devices);
      this.visualization.follow(() =>
        takeSnapshot(journal.clock.now(), devices.autopilot.telemetry, this.flight?.progress),
      );
      const checked = await this.check(devices);
      const result =
        "outcome" in checked
          ? checked
          : ((await this.warmUp(checked, threads)) ?? (await this.fly(checked, devices, threads)));
      await this.writeUp(result, "outcome" in checked ? undefined : checked);
      return result.outcome;
    } finally {
      threads.close();
      await closeDevices(devices);
    }
  }

  private listen({ autopilot }: Devices): void {
    const { journal } = this;
    journal.autopilot = autopilot;
    autopilot.telemetry.listen({
      onText: (text) => journal.log("info", `autopilot: ${text}`),
      onHeartbeat: ({ mode, inFailsafe }) => {
        this.hasSeenPilot = !inFailsafe && (this.hasSeenPilot || mode !== "external");
      },
    });
    // None of these may end the process while it steers, however often they come.
    for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"])
      process.on(signal, () => this.raise("shutdown", signal));
    process.on("uncaughtException", (error) => {
      journal.log("error", `internal error: ${error.stack ?? String(error)}`);
      this.raise("internalError", error.message);
    });
  }

  private raise(fault: Fault, detail: string): void {
    if (this.flight) this.flight.raise(fault, detail);
    else
      this.interruption.abort({ outcome: "stopped", cause: fault, reason: `${detail}, before the flight` });
  }

  private async check(devices: Devices): Promise<Preflight | Result> {
    const { options, journal } = this;
    const { signal } = this.interruption;
    journal.log("info", "making the preflight checks");
    const checked = await preflight(options, devices, options.config.agent.preflight.readyWait, signal).catch(
      (error: unknown) => (signal.aborted ? undefined : Promise.reject(error)),
    );
    if (checked === undefined || signal.aborted) return signal.reason as Result;
    for (const { level, subject, message, remedy } of checked.findings) {
      journal.log(LEVELS[level], `${subject}: ${message}`, { check: subject, remedy });
    }
    if (!hasError(checked.findings)) return checked;
    const reason = describeErrors(checked.findings);
    journal.announce("error", `refused: ${reason}`);
    return { outcome: "refused", cause: "cannotStart", reason };
  }

  /** Between the checks and the flight, since on a small computer it would spoil the timing of either. */
  private async warmUp({ config }: Preflight, threads: PlanningThreads): Promise<Result | undefined> {
    const { signal } = this.interruption;
    // A thread that has died never answers.
    await Promise.race([threads.warm(config, signal), once(signal, "abort")]);
    if (signal.aborted) return signal.reason as Result;
    this.journal.log("info", "warmed up");
    return undefined;
  }

  private async fly(
    { config, firmware, mission, site, route }: Preflight,
    devices: Devices,
    threads: PlanningThreads,
  ): Promise<Result> {
    const { journal } = this;
    if (!firmware || !mission || !site) throw new Error("the preflight checks passed without an autopilot");
    const clock = (journal.clock = new FlightClock(devices.autopilot.telemetry));
    this.folder ??= folderForNow();
    prepareFolder(this.folder);
    const goal = route?.waypoints.at(-1)?.position;
    const title = goal ? `flight to ${describePoint(goal)}` : "flight to goals from ROS";
    const header = { source: "agent", title, settings: config, epoch: wallOffset() };
    this.visualization.begin(header);
    journal.recorder = new Recorder(
      this.folder,
      header,
      (problem) => journal.log("warning", problem),
      (record) => this.visualization.add(record),
    );
    const waypoints = new WaypointSequence(config.agent.passOver);
    const parts = {
      ...devices,
      config,
      firmware,
      clock,
      threads,
      mission,
      isStored: this.options.mission === "vehicle",
      site,
      waypoints,
      journal,
      logsDepth: this.flags.logDepth ?? false,
    };
    this.flight = new Flight(parts, this.firstState(devices.autopilot.telemetry));
    const { cause, reason } = await this.flight.fly();
    const failure = cause === "unreachable" || cause === "stalled" ? cause : "stopped";
    const passedOver = waypoints.passedOver.map(({ name }) => name);
    return { outcome: waypoints.isComplete ? "reached" : failure, cause, reason, passedOver };
  }

  /** Even `--arm` does not take a flying vehicle from its pilot. */
  private firstState({ heartbeat, footing }: Telemetry): State {
    if (this.options.arm && footing === "ground") return initialState("claiming");
    if (this.options.arm && footing === "air" && heartbeat?.mode === "external" && !heartbeat.inFailsafe)
      return initialState("settling");
    return initialState(this.hasSeenPilot ? "waiting" : "barred");
  }

  private async writeUp(result: Result, checked: Preflight | undefined): Promise<void> {
    const { journal, folder } = this;
    const { recorder, metrics } = journal;
    const { limits, margin, marginGrowth } = (checked ?? this.options).config.vehicle;
    const startedAt = metrics.startedAt === undefined ? undefined : metrics.startedAt + wallOffset();
    const flown = {
      autopilot: checked?.firmware,
      parameters: checked?.parameters,
      limits,
      margin,
      marginGrowth,
      startedAt,
    };
    const summary = { ...result, ...flown, ...metrics.finish() };
    const outcome = {
      kind: "outcome",
      time: journal.clock.now(),
      outcome: result.outcome,
      reason: result.reason,
    } as const;
    if (recorder) recorder.write(outcome);
    else this.visualization.add(outcome);
    journal.recorder = undefined;
    await recorder?.close();
    try {
      if (folder !== undefined) writeSummary(folder, summary);
    } catch (error) {
      journal.log("warning", (error as Error).message);
    }
    journal.log(result.outcome === "reached" ? "info" : "warning", result.outcome, { ...summary, folder });
  }
}

function describeErrors(findings: readonly Finding[]): string {
  const errors = findings.filter(({ level }) => level === "error");
  return errors.map(({ subject, message }) => `${subject}: ${message}`).join("; ");
}
