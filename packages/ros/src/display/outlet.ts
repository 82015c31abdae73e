import type { Topic } from "../wire.ts";

/** Keeps topics advertised, through any outage, until it is closed. It never waits for a subscriber, and queues next to nothing. */
export interface Outlet {
  /** `build` is called only if the message can be sent now. */
  publish(topic: Topic, build: () => object): void;
  close(): Promise<void>;
}

export interface OutletListener {
  onLink(up: boolean, cause: string): void;
  onProblem(problem: string): void;
}

/** Seconds between attempts to connect. Nothing urgent depends on it. */
export const RECONNECT_DELAY = 1;
