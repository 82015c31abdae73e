import type { LogRecord } from "@goshawk/flight-log";
import type { Vec3 } from "@goshawk/geometry";
import { seededRandom } from "@goshawk/testing";
import { emptyReplay, ReplayBuilder } from "../src/index.ts";

export const NO_ASSETS = { script: "", style: "" };

export function newBuilder(title = "A flight") {
  return new ReplayBuilder(emptyReplay({ source: "test", title, settings: {} }));
}

export function vehicle(time: number, position: Vec3, clearance?: number): LogRecord {
  return { kind: "vehicle", time, position, orientation: [0, 0, 0, 1], velocity: [3, 4, 0], clearance };
}

export function setpoint(time: number, position: Vec3, velocity: Vec3 = [0, 0, 0]): LogRecord {
  return {
    kind: "setpoint",
    time,
    position,
    velocity,
    acceleration: [0, 0, 0],
    jerk: velocity,
    yaw: 0,
    yawRate: 0,
  };
}

export function fusion(time: number, added: number[], removed: number[] = []): LogRecord {
  const voxels = { added: new Int32Array(added), removed: new Int32Array(removed) };
  return { kind: "fusion", time, ms: 1, change: { voxel: 0.1, ...voxels, min: [0, 0, 0], max: [1, 1, 1] } };
}

export function replan(time: number, fields: object = {}): LogRecord {
  const stageMs = { goal: 0.1, search: 1, primitive: 0.5, collision: 0.3, cost: 0.1 };
  const base = { time, start: [0, 0, 1] as const, innerRadius: 2, outerRadius: 6, reversed: false, stageMs };
  return { kind: "replan", time, report: { ...base, options: [], chosen: 0, totalMs: 2, ...fields } };
}

/** A wandering flight with noisy paths and an ever growing map, at 30 ticks a second. */
export function* wander(seed: number, ticks: number, voxelsPerTick: number): Generator<LogRecord> {
  const random = seededRandom(seed);
  for (let tick = 0; tick < ticks; tick++) {
    const time = tick / 30;
    const near = (): Vec3 => [5e6 + time + random(), random() - 5e6, random()];
    const path = (length: number) => Array.from({ length }, near);
    const option = () => ({
      path: path(8),
      jerkPart: path(21),
      velocityPart: path(3),
      distancePart: path(5),
      rejected: [],
    });
    const voxels = (count: number) =>
      path(count).flatMap((point) => point.map((x, axis) => Math.floor(10 * x + (axis ? 60 * random() : 0))));
    yield setpoint(time, near(), [random(), random(), random()]);
    yield vehicle(time, near(), random());
    yield fusion(time, voxels(voxelsPerTick), voxels(voxelsPerTick));
    yield replan(time, { options: [option(), option()], totalMs: random() });
  }
}
