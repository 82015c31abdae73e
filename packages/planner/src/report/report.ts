import type { Path, Vec3 } from "@goshawk/geometry";

export type Stage = "goal" | "search" | "primitive" | "collision" | "cost";

/** A stopping point that was tried and turned down. */
export interface Rejection {
  readonly end: Vec3;
  readonly cause: "infeasible" | "occupied" | "unknown" | "cloud" | "altitude" | "geofence" | "mover";
}

/** What was made of one of the two paths. */
export interface OptionReport {
  /** JPS₁ or JPS₂, from A to G. */
  readonly path: Path;
  /** Points along the jerk primitive from A to B; empty if none was found. */
  readonly jerkPart: Path;
  /** B, the intermediate waypoints and C. */
  readonly velocityPart: Path;
  /** From C to G. */
  readonly distancePart: Path;
  readonly rejected: readonly Rejection[];
  /** Present when the two options were compared. */
  readonly cost?: { readonly jerk: number; readonly velocity: number; readonly distance: number };
}

/** Why a replan did what it did. Plain data that survives JSON. */
export interface ReplanReport {
  /** When the new trajectory would take over. */
  readonly time: number;
  /** A, the centre of both spheres. */
  readonly start: Vec3;
  readonly innerRadius: number;
  readonly outerRadius: number;
  /** The fresh path, then the previous one if it was weighed too. Empty if there is no path. */
  readonly options: readonly OptionReport[];
  /** Index of the option that is flown; absent if the replan failed. */
  readonly chosen?: number;
  readonly failure?: string;
  /** Whether the chosen path leaves A at more than 90° to the one chosen before. */
  readonly reversed: boolean;
  /** Milliseconds by the injected stopwatch. */
  readonly stageMs: Readonly<Record<Stage, number>>;
  readonly totalMs: number;
}
