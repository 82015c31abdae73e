import type { Config } from "@goshawk/config";
import type { LogHeader, LogRecord } from "@goshawk/flight-log";
import { InputError } from "@goshawk/input";
import type { Worker } from "node:worker_threads";
import { until } from "../clock/clock.ts";
import type { Level } from "../record/journal.ts";
import { startThread } from "../threads/thread.ts";
import type { Snapshot } from "./snapshot.ts";

export interface VisualizationData {
  readonly config: Config;
  /** As `--watch` was given. */
  readonly watch?: string | true;
  /** One word: how many messages have been posted and not yet handled. */
  readonly backlog: Int32Array;
}

export type VisualizationRequest =
  LogRecord | Snapshot | { readonly kind: "begin"; readonly header: LogHeader } | { readonly kind: "close" };

export type VisualizationMessage =
  | { readonly kind: "listening"; readonly url: string }
  | { readonly kind: "refusal"; readonly problem: string }
  | { readonly kind: "news"; readonly level: Level; readonly message: string };

const SNAPSHOT_MS = 100;
/** Messages that the next of their kind makes up for. */
const FRAMES: readonly string[] = ["vehicle", "setpoint", "replan", "snapshot"];
const MOST_BACKLOG = { frames: 200, others: 2000 };
const STARTING_TIME = 30;
const CLOSING_TIME = 6;

/** Hands the flight to the thread that publishes it and serves the live page. Whatever befalls that, the flight goes on. */
export class Visualization {
  private readonly backlog = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker | undefined;
  private timer: NodeJS.Timeout | undefined;
  private postSnapshot: () => void = () => undefined;
  private answer: VisualizationMessage | undefined;
  private isRunning: boolean;
  private isClosing = false;
  private hasLostRecords = false;

  constructor(
    config: Config,
    private readonly watch: VisualizationData["watch"],
    private readonly onNews: (level: Level, message: string, fields?: object) => void,
  ) {
    this.isRunning = config.agent.ros.publish.enabled || watch !== undefined;
    if (!this.isRunning) return;
    const data: VisualizationData = { config, watch, backlog: this.backlog };
    this.worker = startThread("visualization", data, (cause) => {
      this.isRunning = false;
      if (!this.isClosing) onNews("warning", `${cause}; the flight goes on unseen`);
    });
    this.worker.on("message", (message: VisualizationMessage) => {
      if (message.kind === "news") onNews(message.level, message.message);
      else this.answer = message;
    });
  }

  /** Says where the live page is, if there is one. Rejects if its address cannot be had. */
  async listen(): Promise<void> {
    if (this.watch === undefined) return;
    await until(() => this.answer !== undefined || !this.isRunning, STARTING_TIME);
    const { answer } = this;
    if (answer?.kind === "refusal") throw new InputError(answer.problem);
    if (answer?.kind === "listening") this.onNews("info", `watch at ${answer.url}`, { watch: answer.url });
  }

  follow(takeSnapshot: () => Snapshot): void {
    if (!this.isRunning) return;
    this.postSnapshot = () => this.post(takeSnapshot());
    this.timer = setInterval(this.postSnapshot, SNAPSHOT_MS);
  }

  begin(header: LogHeader): void {
    this.post({ kind: "begin", header });
  }

  add(record: LogRecord): void {
    // Only the page needs these, and they are most of all.
    if (this.watch === undefined && (record.kind === "vehicle" || record.kind === "setpoint")) return;
    this.post(record);
  }

  async close(): Promise<void> {
    this.isClosing = true;
    clearInterval(this.timer);
    this.postSnapshot();
    this.post({ kind: "close" });
    await until(() => !this.isRunning, CLOSING_TIME);
    void this.worker?.terminate();
  }

  private post(request: VisualizationRequest): void {
    if (!this.isRunning) return;
    const isFrame = FRAMES.includes(request.kind);
    if (Atomics.load(this.backlog, 0) < MOST_BACKLOG[isFrame ? "frames" : "others"]) {
      Atomics.add(this.backlog, 0, 1);
      this.worker?.postMessage(request);
    } else if (!isFrame && !this.hasLostRecords) {
      this.hasLostRecords = true;
      this.onNews("warning", "the visualization fell behind, and from now on shows an incomplete map");
    }
  }
}
