import type { Autopilot } from "@goshawk/mavlink";
import type { NavigatorEvent } from "@goshawk/navigator";
import { destination, pino, type Logger } from "pino";
import { now } from "../clock/clock.ts";
import { Metrics } from "./metrics.ts";
import type { Recorder } from "./recorder.ts";

export type Level = "info" | "warning" | "error";

const MOST_UNWRITTEN_BYTES = 1 << 20;
const WARNING_INTERVAL = 2;

/** Everything that the agent says: to the log on standard output, the flight log and the ground station. */
export class Journal {
  readonly metrics = new Metrics();
  recorder: Recorder | undefined;
  autopilot: Autopilot | undefined;
  /** Of the flight log. */
  clock: { now(): number } = { now };
  private readonly logger: Logger;
  private readonly warnedAt = new Map<string, number>();

  constructor() {
    // Neither a stalled reader nor a closed terminal may hold up a setpoint or end the process.
    const output = destination({ dest: 1, sync: false, maxLength: MOST_UNWRITTEN_BYTES });
    output.on("error", () => undefined);
    this.logger = pino({ base: undefined }, output);
  }

  log(level: Level, message: string, fields: object = {}): void {
    this.logger[level === "warning" ? "warn" : level](fields, message);
    this.recorder?.write({ kind: "text", time: this.clock.now(), level, message });
  }

  /** Tells the pilot too, who sees only the first 41 characters. */
  announce(level: Level, message: string, fields: object = {}): void {
    this.log(level, message, fields);
    this.autopilot?.sendText(level, `Goshawk: ${message}`);
  }

  noteNavigator(event: NavigatorEvent): void {
    this.recorder?.write(event);
    if (event.kind === "fusion") this.metrics.fusions.add(event.ms);
    if (event.kind === "replan") this.metrics.replans.add(event.report.totalMs);
    if (event.kind !== "warning") return;
    if (event.time - (this.warnedAt.get(event.cause) ?? -Infinity) < WARNING_INTERVAL) return;
    this.warnedAt.set(event.cause, event.time);
    this.logger.warn({ warning: event.cause }, event.message);
    if (event.cause === "blocked") this.autopilot?.sendText("warning", `Goshawk: ${event.message}`);
  }
}
