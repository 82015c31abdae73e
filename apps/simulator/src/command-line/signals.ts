import { constants } from "node:os";

/** Turns an interrupt into an ordinary exit, so that `exit` listeners clear up. */
export function exitOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
}
