import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { drainToDisk, type DiskJob } from "./disk-thread.ts";

const POLL_MS = 5;
const PATIENCE_MS = 5000;
/** Long enough for a few retries. */
const PATIENCE_AFTER_FAILURE_MS = 500;

/** Bytes on their way to a file. Nothing but `close` waits for the disk or needs the event loop. */
export class DiskQueue {
  readonly #written = new BigInt64Array(new SharedArrayBuffer(8));
  readonly #failures = new MessageChannel();
  readonly #thread: Worker;
  #pushed = 0;
  #failure = "";
  #ended = false;

  constructor(path: string) {
    const job: DiskJob = { path: resolve(path), written: this.#written, failures: this.#failures.port2 };
    this.#thread = new Worker(`(${drainToDisk})(require("node:fs"), require("node:worker_threads"))`, {
      eval: true,
      execArgv: [],
      workerData: job,
      transferList: [job.failures],
    });
    this.#thread.on("error", (error: Error) => (this.#failure = error.message));
    this.#thread.on("exit", () => (this.#ended = true));
    this.#thread.unref();
  }

  get pushed(): number {
    return this.#pushed;
  }

  get written(): number {
    return Number(Atomics.load(this.#written, 0));
  }

  /** Why the disk refuses to write at present; empty if it does not. */
  failure(): string {
    for (let next; (next = receiveMessageOnPort(this.#failures.port1));) this.#failure = next.message;
    return this.#failure;
  }

  /** Takes over the bytes' buffer. */
  push(bytes: Uint8Array<ArrayBuffer>): void {
    this.#pushed += bytes.length;
    this.#thread.postMessage(bytes, [bytes.buffer]);
  }

  /** Waits for as long as the disk makes progress. */
  async close(): Promise<void> {
    this.#thread.postMessage(null);
    let written = this.written;
    // Polls are counted, not the clock: time for which the process was suspended is not the disk's fault.
    for (let idleMs = 0; !this.#ended; idleMs += POLL_MS) {
      await sleep(POLL_MS);
      if (this.written > written) [written, idleMs] = [this.written, 0];
      if (idleMs > (this.failure() ? PATIENCE_AFTER_FAILURE_MS : PATIENCE_MS)) break;
    }
    void this.#thread.terminate();
  }
}
