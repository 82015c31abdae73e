import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/**
 * To be called before any thread starts. V8 reads these flags each time that it needs them, so they
 * may be set late. Those of its marker may not: changing them in a running process crashes it.
 */
export function tuneCollector(): void {
  // On a full processor, the helper threads that a collection waits for may not run for a long time.
  setFlagsFromString("--no-parallel-scavenge");
  // The young generation would grow to 48 MB, for pauses that are no shorter.
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--expose-gc");
}

/**
 * Returns a function that collects this thread's young objects at every `interval`th call. Unprompted, V8
 * lets tens of megabytes of dead buffers pile up in each thread, and then pauses when it pleases.
 */
export function collectEvery(interval: number): () => void {
  const collect = runInNewContext("globalThis.gc") as ((options: { type: "minor" }) => void) | undefined;
  let calls = 0;
  return () => {
    if (++calls % interval === 0) collect?.({ type: "minor" });
  };
}

/** Takes tens of milliseconds, so it is not for a thread that is flying. */
export function collectAll(): void {
  (runInNewContext("globalThis.gc") as (() => void) | undefined)?.();
}
