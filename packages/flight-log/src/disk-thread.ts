import type * as Fs from "node:fs";
import type * as Threads from "node:worker_threads";

export interface DiskJob {
  readonly path: string;
  /** One shared counter: the bytes written so far. */
  readonly written: BigInt64Array;
  /** Takes each new failure's message. The flight thread polls it, since its event loop may be busy. */
  readonly failures: Threads.MessagePort;
}

/**
 * Appends each posted piece to the file and syncs it; `null` ends the file. A failed write is retried,
 * so that the log carries on when space is freed.
 *
 * The thread is started from this function's text, so that no program has to ship a second file.
 * It may therefore use only its parameters and globals, and declare no inner function.
 */
export function drainToDisk(fs: typeof Fs, threads: typeof Threads): void {
  const { path, written, failures } = threads.workerData as DiskJob;
  const { O_WRONLY, O_CREAT, O_TRUNC, O_NONBLOCK } = fs.constants;
  const port = threads.parentPort as Threads.MessagePort;
  const pause = new Int32Array(new SharedArrayBuffer(4));
  let file: number | undefined;
  let failure = "";
  port.on("message", (first: Uint8Array | null) => {
    const pieces = [first];
    for (let next; (next = threads.receiveMessageOnPort(port));) pieces.push(next.message);
    for (const piece of pieces) {
      for (let offset = 0; piece && offset < piece.length;) {
        try {
          // Without O_NONBLOCK a stalled pipe would hold this thread, and the process, for ever.
          file ??= fs.openSync(path, O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK);
          const count = fs.writeSync(file, piece, offset);
          offset += count;
          Atomics.add(written, 0, BigInt(count));
          if (failure) failures.postMessage((failure = ""));
        } catch (error) {
          const { code, message } = error as NodeJS.ErrnoException;
          if (code !== "EAGAIN" && message !== failure) failures.postMessage((failure = message));
          Atomics.wait(pause, 0, 0, code === "EAGAIN" ? 2 : 100);
        }
      }
    }
    try {
      if (file !== undefined) fs.fdatasyncSync(file);
    } catch (error) {
      // EINVAL: pipes and devices have nothing to sync.
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "EINVAL") failures.postMessage((failure = message));
    }
    // This thread makes too little garbage to be collected, so it frees the buffers by posting them to a closing port.
    const { port1: chute, port2: bin } = new threads.MessageChannel();
    chute.postMessage(
      null,
      pieces.flatMap((piece) => (piece ? [piece.buffer as ArrayBuffer] : [])),
    );
    bin.close();
    if (pieces.includes(null)) port.close();
  });
}
