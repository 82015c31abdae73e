import { constants } from "node:os";

/** Turns an interrupt into an ordinary exit, so that `exit` listeners clear up. */
export function exitOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => {
      // Past the progress line and the terminal's own "^C".
      if (process.stderr.isTTY) process.stderr.write("\n");
      process.exit(128 + constants.signals[signal]);
    });
  }
}
