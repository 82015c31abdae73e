import type { Craft, Replay, VehicleRow } from "../replay/replay.ts";
import { AXIS_COLORS, COLOR, STAGES } from "./palette.ts";

export interface Curve {
  readonly label: string;
  readonly color: string;
  readonly values: readonly (number | null)[];
}

export interface PlotData {
  readonly title: string;
  readonly unit: string;
  readonly digits: number;
  readonly rows: readonly { readonly time: number }[];
  readonly curves: readonly Curve[];
  /** Dashed lines, which always stay in view. */
  readonly limits: readonly { readonly value: number; readonly color: string }[];
  readonly stacked?: boolean;
}

export function plotData(replay: Replay): PlotData[] {
  return [
    perAxis(replay, "velocity", "Setpoint velocity", "m/s"),
    perAxis(replay, "acceleration", "Acceleration", "m/s²"),
    perAxis(replay, "jerk", "Jerk", "m/s³"),
    { ...measured(replay, "clearance", 0), title: "Clearance beyond the body", digits: 2 },
    trackingError(replay),
    replanTime(replay),
  ];
}

function replanTime({ replans: { rows } }: Replay): PlotData {
  const curves: Curve[] = STAGES.map(([label, color]) => ({
    label,
    color,
    values: rows.map(({ report }) => report.stageMs[label]),
  }));
  const rest = rows.map(({ report }) =>
    Math.max(
      STAGES.reduce((left, [stage]) => left - report.stageMs[stage], report.totalMs),
      0,
    ),
  );
  curves.push({ label: "rest", color: COLOR.muted, values: rest });
  return { title: "Replan time by stage", unit: "ms", digits: 1, rows, curves, limits: [], stacked: true };
}

function perAxis(
  { setpoints, craft }: Replay,
  key: keyof Craft["limits"],
  title: string,
  unit: string,
): PlotData {
  const { rows } = setpoints;
  const curves = ["x", "y", "z"].map((label, axis) => ({
    label,
    color: AXIS_COLORS[axis],
    values: rows.map((row) => row[key][axis]),
  }));
  return { title, unit, digits: 1, rows, curves, limits: craft ? axisLimits(craft, key) : [] };
}

/** A limit of one axis has that axis's colour; one that axes share is grey. */
function axisLimits(craft: Craft, key: keyof Craft["limits"]): PlotData["limits"] {
  const upper = craft.limits[key];
  const downward = key === "acceleration" ? Math.min(upper[2], craft.descentAcceleration) : upper[2];
  return [upper, [-upper[0], -upper[1], -downward]].flatMap((side) =>
    [...new Set(side)].map((value) => {
      const axis = side.indexOf(value);
      return { value, color: axis === side.lastIndexOf(value) ? AXIS_COLORS[axis] : COLOR.muted };
    }),
  );
}

/** The margin is drawn only once the error comes near it, as it would otherwise flatten the curve. */
function trackingError(replay: Replay): PlotData {
  const margin = replay.craft?.margin;
  const isNear = margin !== undefined && (replay.totals.maxTrackingError ?? 0) > margin / 4;
  const unit = margin === undefined ? "m" : `m, margin ${margin}`;
  return {
    ...measured(replay, "trackingError", isNear ? margin : undefined),
    title: "Tracking error",
    unit,
    digits: 3,
  };
}

function measured(
  { vehicle: { rows } }: Replay,
  key: keyof VehicleRow & ("clearance" | "trackingError"),
  limit: number | undefined,
): Omit<PlotData, "title" | "digits"> {
  const curves = [{ label: "", color: COLOR.mapHigh, values: rows.map((row) => row[key] ?? null) }];
  return {
    unit: "m",
    rows,
    curves,
    limits: limit === undefined ? [] : [{ value: limit, color: COLOR.danger }],
  };
}
