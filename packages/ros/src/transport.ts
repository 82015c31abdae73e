import type { RawMessage, Topic } from "./wire.ts";

/** Seconds between attempts to connect. */
export const RETRY_DELAY = 0.25;

export interface TransportListener {
  onMessage(message: RawMessage): void;
  /** The link is up, and these topics have publishers. */
  onTopics(topics: Topic[]): void;
  onDown(cause: string): void;
  onProblem(problem: string): void;
}

/** Stays subscribed to the wanted topics, through any outage, until it is closed. */
export interface Transport {
  close(): Promise<void>;
}
