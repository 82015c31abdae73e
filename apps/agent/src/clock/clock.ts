import { setTimeout as sleep } from "node:timers/promises";

const POLL = 0.02;
/** A longer poll means that the process was suspended, and so was whatever it waits for. */
const LONGEST_POLL = 1;

/** Seconds since the process started. It never steps, whatever happens to the wall clock. */
export function now(): number {
  return performance.now() / 1e3;
}

/** The wall clock minus `now`. */
export function wallOffset(): number {
  return Date.now() / 1e3 - now();
}

/** Whether `holds` came true within the time. Rejects once aborted. */
export async function until(holds: () => boolean, seconds: number, signal?: AbortSignal): Promise<boolean> {
  signal?.throwIfAborted();
  for (let left = seconds; !holds();) {
    if (left <= 0) return false;
    const before = now();
    await pause(POLL, signal);
    left -= Math.min(now() - before, LONGEST_POLL);
  }
  return true;
}

export function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  return sleep(seconds * 1e3, undefined, { signal });
}

/** Calls `tick` on a fixed grid of times. Missed ticks are left out, not made up. Returns the way to stop. */
export function pace(rate: () => number, tick: () => void): () => void {
  let due = now();
  let timer = setTimeout(run);
  function run(): void {
    const period = 1 / rate();
    do due += period;
    while (due < now() + period / 2);
    timer = setTimeout(run, (due - now()) * 1e3);
    tick();
  }
  return () => clearTimeout(timer);
}
