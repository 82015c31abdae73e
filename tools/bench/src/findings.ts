import type { Forest } from "./forests.ts";
import type { Peers } from "./peers.ts";

export interface Table {
  readonly title: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

export type RatioKey =
  "primitive" | "fusion" | "lidarFusion" | "kdTree" | "search" | "replanMedian" | "replanP99" | "replanMax";

/** What one part of the benchmark found. */
export interface Findings {
  /** Goes into the JSON under the part's name. */
  readonly raw: object;
  /** Our times that a ratio is made of, and the peers' times under the same keys, ms. */
  readonly ours?: Partial<Record<RatioKey, number>>;
  readonly theirs?: Partial<Record<RatioKey, number>>;
  readonly checks?: readonly Check[];
  readonly table?: Table;
  readonly chart?: string;
}

/** A comparison of our answers with a peer's or with the truth. */
export interface Check {
  readonly passed: boolean;
  readonly text: string;
}

export interface Setup {
  readonly forests: readonly Forest[];
  readonly peers: Peers;
  /** Removed when the benchmark ends. */
  readonly scratch: string;
  /** The checkout. */
  readonly root: string;
}
