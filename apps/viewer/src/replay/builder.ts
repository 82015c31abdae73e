import type { LogRecord, VehicleSample, WorldShape } from "@goshawk/flight-log";
import type { Vec3 } from "@goshawk/geometry";
import { MapRecorder } from "./map-history.ts";
import type { EventRow, Replay, ReplanReport } from "./replay.ts";
import * as rows from "./rows.ts";
import { append, type Series } from "./series.ts";
import { simplifyWorld } from "./simplify-world.ts";

type Setpoint = Extract<LogRecord, { kind: "setpoint" }>;

/** An older setpoint is no longer being tracked, s. */
const SETPOINT_LIFE = 0.2;

/** Adds records to a replay, in bounded memory. A live page carries on with the replay that it was sent. */
export class ReplayBuilder {
  private readonly map: MapRecorder;
  private setpoint: Setpoint | undefined;
  private position: Vec3 | undefined;

  constructor(readonly replay: Replay) {
    this.map = new MapRecorder(replay.map);
    this.position = replay.vehicle.rows.at(-1)?.position;
  }

  add(record: LogRecord): void {
    const { replay } = this;
    if (record.kind === "world") {
      replay.scripts = record.scripts ?? [];
      return this.setWorld(record.shapes);
    }
    replay.clockStart ??= record.time;
    const time = Math.max(rows.milli(record.time - replay.clockStart), 0);
    replay.duration = Math.max(replay.duration, time);
    switch (record.kind) {
      case "vehicle":
        return this.addVehicle(time, record);
      case "setpoint":
        return this.addSetpoint(time, record);
      case "replan":
        return this.addReplan(time, record.report);
      case "fusion":
        return this.map.apply(time, record.change);
      case "movers": {
        const movers = rows.shortMovers(record.movers, replay.clockStart);
        return appendInOrder(replay.movers, { time, movers }, (_, later) => later);
      }
      case "reset":
        if (replay.movers.rows.length > 0)
          appendInOrder(replay.movers, { time, movers: [] }, (_, later) => later);
        this.map.clear(time);
        return this.addEvent(time, "info", "The map starts again from empty.");
      case "goal":
        return appendInOrder(replay.goals, { time, position: record.position }, (_, later) => later);
      case "status":
        return this.addEvent(time, "info", `${record.status.phase}: ${record.status.reason}`);
      case "warning":
        return this.addEvent(time, "warning", record.message);
      case "text":
        return this.addEvent(time, record.level, record.message);
      case "outcome":
        replay.outcome = { outcome: rows.shortText(record.outcome), reason: rows.shortText(record.reason) };
    }
  }

  private setWorld(shapes: readonly WorldShape[]): void {
    const drawn = simplifyWorld(shapes);
    if (drawn !== shapes) this.addEvent(0, "info", "The true world is too large to draw, and is simplified.");
    this.replay.world = drawn.map((shape) => ({
      ...shape,
      name: shape.name.slice(0, 100),
      vertices: Array.from(shape.vertices, rows.milli),
    }));
  }

  private addVehicle(time: number, sample: VehicleSample): void {
    const { totals, vehicle } = this.replay;
    const { position, clearance } = sample;
    const speed = Math.hypot(...sample.velocity);
    const trackingError = this.trackingError(sample);
    const last = this.position ?? position;
    this.position = position;
    totals.distance += Math.hypot(position[0] - last[0], position[1] - last[1], position[2] - last[2]);
    totals.topSpeed = Math.max(totals.topSpeed, speed);
    totals.minClearance = rows.least(totals.minClearance, clearance);
    totals.maxTrackingError = rows.greatest(totals.maxTrackingError, trackingError);
    const [x, y, z, w] = sample.orientation.map(rows.milli);
    const row = {
      time,
      position: rows.milliVector(position),
      orientation: [x, y, z, w] as const,
      speed: rows.milli(speed),
      clearance: clearance && rows.milli(clearance),
      trackingError: trackingError && Math.round(trackingError * 1e4) / 1e4,
    };
    appendInOrder(vehicle, row, rows.mergeVehicles);
  }

  /** Against the latest setpoint, carried on to the sample's own time. */
  private trackingError({ time, position }: VehicleSample): number | undefined {
    const { setpoint } = this;
    if (!setpoint || Math.abs(time - setpoint.time) > SETPOINT_LIFE) return undefined;
    const age = time - setpoint.time;
    const wanted = (axis: number): number =>
      setpoint.position[axis] + age * (setpoint.velocity[axis] + (age * setpoint.acceleration[axis]) / 2);
    return Math.hypot(position[0] - wanted(0), position[1] - wanted(1), position[2] - wanted(2));
  }

  private addSetpoint(time: number, setpoint: Setpoint): void {
    this.setpoint = setpoint;
    const [velocity, acceleration, jerk] = [setpoint.velocity, setpoint.acceleration, setpoint.jerk].map(
      rows.milliVector,
    );
    appendInOrder(this.replay.setpoints, { time, velocity, acceleration, jerk }, rows.mergeSetpoints);
  }

  private addReplan(time: number, report: ReplanReport): void {
    const { totals, replans } = this.replay;
    const row = {
      time,
      number: ++totals.replans,
      report: rows.shortReport(report),
      rejections: rows.countRejections(report),
    };
    if (rows.hasFailed(row)) totals.failedReplans++;
    const bin = report.totalMs.toPrecision(3);
    totals.replanMs[bin] = (totals.replanMs[bin] ?? 0) + 1;
    appendInOrder(replans, row, rows.mergeReplans);
  }

  private addEvent(time: number, level: EventRow["level"], message: string): void {
    appendInOrder(this.replay.events, { time, level, message: rows.shortText(message) }, rows.mergeEvents);
  }
}

/** A row that is stamped before its predecessor takes that one's time, so that rows can be searched. */
function appendInOrder<Row extends { readonly time: number }>(
  series: Series<Row>,
  row: Row,
  merge: (earlier: Row, later: Row) => Row,
): void {
  const earliest = series.rows.at(-1)?.time ?? 0;
  append(series, row.time < earliest ? { ...row, time: earliest } : row, merge);
}
