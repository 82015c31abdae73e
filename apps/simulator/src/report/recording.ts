import { FlightLogWriter, type LogHeader, type LogRecord } from "@goshawk/flight-log";
import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import type { NavigatorEvent } from "@goshawk/navigator";
import {
  emptyReplay,
  LiveServer,
  parseWatchAddress,
  readPageAssets,
  ReplayBuilder,
  simplifyWorld,
} from "@goshawk/viewer";
import type { Command } from "commander";
import { existsSync, renameSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { printWarning } from "../command-line/console.ts";
import type { FlightObserver, Recovery, Sample } from "../flight/observer.ts";
import type { Summary } from "../flight/summary.ts";
import type { ResultFolder } from "../results/result-folder.ts";
import { isGenerated, type Scenario } from "../scenario/scenario.ts";
import { writeFlightPage } from "./pages.ts";
import { worldScripts, worldShapes } from "./world-shapes.ts";

export const LOG_NAME = "flight.mcap";
export const REPORT_NAME = "report.html";
/** The log's name during a flight whose folder still holds an earlier result. */
const PARTIAL_LOG_NAME = "flight.partial.mcap";
const WAIT_FOR_VIEWER_SECONDS = 10;

export interface RecordingFlags {
  readonly watch?: string | true;
  readonly logDepth?: boolean;
}

export function addRecordingFlags(command: Command): Command {
  return command
    .option(
      "--watch [PORT]",
      "fly in real time and show it live on 127.0.0.1 (default: any free port), or on HOST:PORT",
    )
    .option("--log-depth", "put the depth frames or lidar sweeps in the log, at 0.4 MB each for 320 × 240");
}

/** Starts the log, the report and, with `--watch`, the live page. */
export async function recordFlight(
  scenario: Scenario,
  folder: ResultFolder,
  flags: RecordingFlags = {},
): Promise<Recording> {
  const { source, mission, config } = scenario;
  const title = isGenerated(source.world) ? `${source.world}, seed ${mission.seed}` : basename(source.world);
  const header = { source: "simulator", title, settings: config };
  const builder = new ReplayBuilder(emptyReplay(header));
  const live =
    flags.watch === undefined ? undefined : new LiveServer(parseWatchAddress(flags.watch), readPageAssets());
  live?.show(builder.replay);
  const address = await live?.listen();
  const recording = new Recording(scenario, folder, { header, builder, live, logDepth: flags.logDepth });
  if (live) {
    console.error(
      `Watch at ${address} (the flight starts when the page opens, or in ${WAIT_FOR_VIEWER_SECONDS} s)`,
    );
    const deadline = performance.now() + 1000 * WAIT_FOR_VIEWER_SECONDS;
    while (!live.isWatched && performance.now() < deadline) await sleep(50);
  }
  return recording;
}

interface Outlets {
  readonly header: LogHeader;
  readonly builder: ReplayBuilder;
  readonly live?: LiveServer;
  readonly logDepth?: boolean;
}

/** The report is built from the flight itself and not from its log, so that it survives a log that fails. */
export class Recording implements FlightObserver {
  /** Where the log is until the flight has ended. */
  readonly logPath: string;
  private readonly log: FlightLogWriter;
  private time = 0;
  private startedAt: number | undefined;

  constructor(
    private readonly scenario: Scenario,
    private readonly folder: ResultFolder,
    private readonly outlets: Outlets,
  ) {
    // Not in the hidden draft: the log of a flight that is killed should be there to find.
    const hasResult = existsSync(join(folder.path, "summary.json"));
    this.logPath = join(folder.path, hasResult ? PARTIAL_LOG_NAME : LOG_NAME);
    this.log = new FlightLogWriter(this.logPath, outlets.header, { onProblem: printWarning });
    const whole = worldShapes(scenario.world, scenario.mission);
    const shapes = simplifyWorld(whole);
    this.add({ kind: "world", time: 0, shapes, scripts: worldScripts(scenario.world) });
    if (!scenario.mission.route) this.onGoal(0, scenario.mission.goal);
    if (shapes === whole) return;
    this.add({ kind: "text", time: 0, level: "info", message: "The true world is drawn simplified." });
  }

  onEvent(event: NavigatorEvent): void {
    this.add(event);
  }

  onGoal(time: number, position: Vec3): void {
    this.add({ kind: "goal", time, position });
  }

  onRecovery({ time, message, emptiesMap }: Recovery): void {
    this.add({ kind: "text", time, level: "warning", message });
    if (emptiesMap) this.add({ kind: "reset", time });
  }

  onSample({ time, state: { position, orientation, velocity }, setpoint, clearance }: Sample): void {
    this.time = time;
    this.startedAt ??= performance.now();
    const gap = clearance - this.scenario.config.vehicle.radius;
    this.add({ kind: "setpoint", ...setpoint });
    this.add({ kind: "vehicle", time, position, orientation, velocity, clearance: gap });
  }

  onFrame(frame: SensorFrame): void {
    if (this.outlets.logDepth) this.log.write(frame);
  }

  /** Gives way to the event loop; a watched flight also waits for the wall clock. */
  async pace(): Promise<void> {
    const { live } = this.outlets;
    if (!live) return setImmediate();
    live.flush();
    await sleep(Math.max((this.startedAt ?? 0) + 1000 * this.time - performance.now(), 0));
  }

  /** Puts the log and the report in the draft. Returns false, with a warning, if there is no report. */
  async finish({ outcome, reason }: Summary): Promise<boolean> {
    this.add({ kind: "outcome", time: this.time, outcome, reason });
    const [{ problem }] = await Promise.all([this.log.close(), this.outlets.live?.close()]);
    if (problem) printWarning(problem);
    try {
      const log = statSync(this.logPath, { throwIfNoEntry: false });
      if (log && !log.isDirectory()) renameSync(this.logPath, join(this.folder.draft, LOG_NAME));
      writeFlightPage(join(this.folder.draft, REPORT_NAME), this.outlets.builder.replay);
      return true;
    } catch (error) {
      printWarning(`No report was written: ${(error as Error).message}`);
      return false;
    }
  }

  private add(record: LogRecord): void {
    this.log.write(record);
    this.outlets.builder.add(record);
    this.outlets.live?.add(record);
  }
}
