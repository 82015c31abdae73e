/** Lets the program finish in order. npm passes Ctrl-C on, so one press can arrive twice. */
export function onInterrupt(listener: (signal: NodeJS.Signals) => void): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, listener);
}
