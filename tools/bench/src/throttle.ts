import { InputError } from "@goshawk/input";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** Short against a setpoint's period, so that it acts as a slow processor and not as a stall, ms. */
const TIME_SLICE = 1;

/** Takes all but `share` of the first core, at real-time priority, until a child has ended. It needs Linux, and root. */
export function throttle(child: number, share: number): void {
  const [, cores = ""] = /^Cpus_allowed_list:\s*(\S+)/m.exec(readFileSync("/proc/self/status", "utf8")) ?? [];
  const neverSet = new Int32Array(new SharedArrayBuffer(4));
  try {
    adjustSelf("taskset", "--cpu-list", "--pid", "0");
    adjustSelf("chrt", "--fifo", "--pid", "1");
    // While this thread is busy, it cannot reap the child.
    while (!readFileSync(`/proc/${child}/stat`, "utf8").includes(") Z ")) {
      const startedAt = performance.now();
      Atomics.wait(neverSet, 0, 0, TIME_SLICE);
      const endsAt = startedAt + (performance.now() - startedAt) / share;
      while (performance.now() < endsAt);
    }
  } finally {
    adjustSelf("chrt", "--other", "--pid", "0");
    adjustSelf("taskset", "--cpu-list", "--pid", cores);
  }
}

function adjustSelf(command: string, ...args: string[]): void {
  const { status, stderr, error } = spawnSync(command, [...args, `${process.pid}`]);
  if (status !== 0) throw new InputError(`${command} failed: ${error?.message ?? String(stderr).trim()}`);
}
