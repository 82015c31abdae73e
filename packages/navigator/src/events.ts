import type { Vec3 } from "@goshawk/geometry";
import type { ReplanReport } from "@goshawk/planner";
import type { Mover } from "@goshawk/tracker";

export interface Setpoint {
  readonly time: number;
  readonly position: Vec3;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
  readonly jerk: Vec3;
  /** In [-π, π]. */
  readonly yaw: number;
  readonly yawRate: number;
}

/** In every phase but `flying` and `stopping` the setpoint is at rest, unless it steps out of a mover's way. */
export interface Status {
  readonly phase: "idle" | "flying" | "stopping" | "stopped" | "reached" | "unreachable" | "stalled";
  /** The cause, and for a failure the setting to look at. */
  readonly reason: string;
}

/** What one fusion changed. Voxel (i, j, k) spans [i, i + 1] × voxel on x, and so on. */
export interface MapChange {
  readonly voxel: number;
  /** i, j, k of each voxel that became occupied. */
  readonly added: Int32Array;
  /** i, j, k of each occupied voxel that was seen to be empty. */
  readonly removed: Int32Array;
  /** Corners of the sliding map, m. */
  readonly min: Vec3;
  readonly max: Vec3;
}

export type NavigatorEvent =
  | { readonly kind: "status"; readonly time: number; readonly status: Status }
  | { readonly kind: "fusion"; readonly time: number; readonly change: MapChange; readonly ms: number }
  | { readonly kind: "replan"; readonly time: number; readonly report: ReplanReport }
  /** All that moves: after each frame while anything does, and once more when nothing is left. */
  | { readonly kind: "movers"; readonly time: number; readonly movers: readonly Mover[] }
  /** New data blocked the committed trajectory, or a replan came too late to be used. */
  | {
      readonly kind: "warning";
      readonly time: number;
      readonly cause: "blocked" | "late";
      readonly message: string;
    };
