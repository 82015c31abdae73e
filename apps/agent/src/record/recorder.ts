import type { LogHeader, LogRecord } from "@goshawk/flight-log";
import type { SensorFrame } from "@goshawk/geometry";
import type { Setpoint } from "@goshawk/navigator";
import type { Worker } from "node:worker_threads";
import { valuesOf, withValues } from "../camera/frame-pool.ts";
import { until } from "../clock/clock.ts";
import { startThread } from "../threads/thread.ts";

export interface RecorderData {
  readonly folder: string;
  readonly header: LogHeader;
  /** One word: how many records have been posted and not yet written. */
  readonly backlog: Int32Array;
}

/** A row of reference.csv. */
type Reference = { readonly kind: "reference" } & Setpoint;

export type RecorderMessage = LogRecord | Reference | SensorFrame | { readonly kind: "close" };

const MOST_RECORDS = 5000;
const MOST_BEFORE_A_FRAME = 100;
/** Waking a thread costs more than a record does. */
const BATCH_MS = 100;
const CLOSING_TIME = 8;

/** Hands records to the thread that encodes and writes them. Whatever befalls that, the flight goes on. */
export class Recorder {
  private readonly backlog = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;
  private readonly batch: RecorderMessage[] = [];
  private isRunning = true;
  private isClosing = false;
  private dropped = 0;

  constructor(
    folder: string,
    header: LogHeader,
    private readonly onProblem: (problem: string) => void,
    /** Hears each record of the log, also one that the disk has no time for. */
    private readonly onRecord: (record: LogRecord) => void = () => undefined,
  ) {
    const data: RecorderData = { folder, header, backlog: this.backlog };
    this.worker = startThread("recorder", data, (cause) => {
      this.isRunning = false;
      if (!this.isClosing) onProblem(`${cause}; the flight goes on without a log`);
    });
    this.worker.on("message", onProblem);
  }

  write(record: LogRecord | Reference): void {
    if (this.reserve(MOST_RECORDS) && this.batch.push(record) === 1) setTimeout(() => this.flush(), BATCH_MS);
    if (record.kind !== "reference") this.onRecord(record);
  }

  writeFrame(frame: SensorFrame): void {
    if (!this.reserve(MOST_BEFORE_A_FRAME)) return;
    const values = valuesOf(frame).slice();
    this.batch.push(withValues(frame, values));
    this.flush([values.buffer]);
  }

  async close(): Promise<void> {
    this.isClosing = true;
    this.batch.push({ kind: "close" });
    this.flush();
    if (this.dropped > 0)
      this.onProblem(`${this.dropped} records were left out of the log, which fell behind`);
    await until(() => !this.isRunning, CLOSING_TIME);
    void this.worker.terminate();
  }

  private flush(handedOver: ArrayBuffer[] = []): void {
    if (this.batch.length > 0) this.worker.postMessage(this.batch.splice(0), handedOver);
  }

  private reserve(most: number): boolean {
    const hasRoom = this.isRunning && Atomics.load(this.backlog, 0) < most;
    if (hasRoom) Atomics.add(this.backlog, 0, 1);
    else this.dropped += 1;
    return hasRoom;
  }
}
