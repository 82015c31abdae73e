import type { Pose, Quaternion, Script, Vec3 } from "@goshawk/geometry";
import type { NavigatorEvent, Setpoint } from "@goshawk/navigator";

export interface LogHeader {
  /** The program that flew, such as `simulator` or `agent`. */
  readonly source: string;
  readonly title: string;
  /** The resolved configuration, kept as JSON. */
  readonly settings: object;
  /** Unix seconds at time 0. It dates the messages in other programs and changes no record. */
  readonly epoch?: number;
}

/** One piece of the true world. */
export interface WorldShape {
  readonly name: string;
  readonly kind: "box" | "cylinder" | "sphere" | "plane" | "mesh" | "points";
  readonly pose: Pose;
  /** The full extent of a solid along its own axes, or of each point. Cylinders and plane normals lie along z. */
  readonly size: Vec3;
  /** x, y, z in the shape's frame: of each point, or of three corners for each triangle. Empty for a solid. */
  readonly vertices: Float32Array;
  /** If it moves: the index of its script among the world's. The pose is then the one at time 0. */
  readonly actor?: number;
}

export interface VehicleSample {
  readonly time: number;
  readonly position: Vec3;
  readonly orientation: Quaternion;
  readonly velocity: Vec3;
  /** The gap between the body and the true world, m. */
  readonly clearance?: number;
}

/** Times are seconds on the navigator's clock. */
export type LogRecord =
  | NavigatorEvent
  | ({ readonly kind: "vehicle" } & VehicleSample)
  | ({ readonly kind: "setpoint" } & Setpoint)
  | {
      readonly kind: "world";
      readonly time: number;
      readonly shapes: readonly WorldShape[];
      readonly scripts?: readonly Script[];
    }
  | { readonly kind: "goal"; readonly time: number; readonly position: Vec3 }
  /** The map is empty again. */
  | { readonly kind: "reset"; readonly time: number }
  | {
      readonly kind: "text";
      readonly time: number;
      readonly level: "info" | "warning" | "error";
      readonly message: string;
    }
  | { readonly kind: "outcome"; readonly time: number; readonly outcome: string; readonly reason: string };

export type RecordOf<Kind extends LogRecord["kind"]> = Extract<LogRecord, { kind: Kind }>;
