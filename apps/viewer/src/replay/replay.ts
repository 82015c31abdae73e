// What the page shows, as plain JSON of bounded size. Times count from the first record; places are absolute.
import type { Pose, Quaternion, Script, Vec3 } from "@goshawk/geometry";
import type { Mover } from "@goshawk/tracker";
import type { LogRecord, WorldShape } from "@goshawk/flight-log";
import type { MapHistory } from "./map-history.ts";
import type { Series } from "./series.ts";

export type ReplanReport = Extract<LogRecord, { kind: "replan" }>["report"];

export interface VehicleRow {
  readonly time: number;
  readonly position: Vec3;
  readonly orientation: Quaternion;
  readonly speed: number;
  readonly clearance?: number;
  readonly trackingError?: number;
}

export interface SetpointRow {
  readonly time: number;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
  readonly jerk: Vec3;
}

export interface ReplanRow {
  readonly time: number;
  /** Counted from 1 over the whole flight. */
  readonly number: number;
  readonly report: ReplanReport;
  /** The count for each cause, as the report keeps only some of the candidates. */
  readonly rejections: Readonly<Record<string, number>>;
}

export interface MoverRow {
  readonly time: number;
  readonly movers: readonly Mover[];
}

export interface EventRow {
  readonly time: number;
  readonly level: "info" | "warning" | "error";
  readonly message: string;
}

export type Shape = Omit<WorldShape, "vertices"> & { readonly vertices: readonly number[] };

/** Taken over every record, however many of them the page leaves out. */
export interface Totals {
  distance: number;
  topSpeed: number;
  minClearance?: number;
  maxTrackingError?: number;
  replans: number;
  failedReplans: number;
  /** How many replans took each time, in ms to three digits. */
  readonly replanMs: Record<string, number>;
}

export interface Craft {
  readonly radius: number;
  readonly margin: number;
  readonly limits: Readonly<Record<"velocity" | "acceleration" | "jerk", Vec3>>;
  readonly descentAcceleration: number;
  /** On the body. */
  readonly cameraMount: Pose;
  /** The far upper left corner of the field of view, in the camera's frame. */
  readonly viewCorner: Vec3;
  /** A lidar's view, in degrees and metres. It takes the corner's place. */
  readonly lidar?: {
    readonly elevation: readonly [number, number];
    readonly azimuth: number;
    readonly range: number;
  };
}

export interface Replay {
  readonly title: string;
  readonly source: string;
  readonly profile?: string;
  readonly settings: object;
  /** Absent if the log's settings do not describe a vehicle. */
  readonly craft?: Craft;
  /** The log's clock at time 0. */
  clockStart?: number;
  duration: number;
  outcome?: { readonly outcome: string; readonly reason: string };
  world: readonly Shape[];
  /** Of the shapes that have an `actor`, on the log's clock. */
  scripts: readonly Script[];
  readonly movers: Series<MoverRow>;
  readonly goals: Series<{ readonly time: number; readonly position: Vec3 }>;
  readonly vehicle: Series<VehicleRow>;
  readonly setpoints: Series<SetpointRow>;
  readonly replans: Series<ReplanRow>;
  readonly events: Series<EventRow>;
  readonly map: MapHistory;
  readonly totals: Totals;
  /** What the reader should know about this report. */
  readonly notes: string[];
}
