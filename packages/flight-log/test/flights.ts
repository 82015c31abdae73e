import { quaternionFromEuler } from "@goshawk/geometry";
import { seededRandom } from "@goshawk/testing";
import { McapIndexedReader } from "@mcap/core";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FlightLogWriter, openFlightLog, type LogRecord } from "../src/index.ts";

export const HEADER = {
  source: "test",
  title: "Wäldchen 🌲",
  settings: { vehicle: { radius: 0.3 } },
  epoch: 1.7e9,
};

/** Records of every kind, ten ticks a second. */
export function madeUpFlight(seed: number, seconds: number, offset = 0): LogRecord[] {
  const random = seededRandom(seed);
  const vector = () => [random(), random(), random()] as const;
  const place = () => [offset + 20 * random(), 20 * random() - offset, random()] as const;
  const some = <T>(most: number, make: () => T) =>
    Array.from({ length: Math.floor(random() * (most + 1)) }, make);
  const voxels = () =>
    new Int32Array(some(30, place).flatMap((point) => point.map((x) => Math.floor(10 * x))));
  const pose = () => ({ position: place(), orientation: quaternionFromEuler(...vector()) });
  const option = () => ({
    path: [place(), ...some(4, place)],
    jerkPart: some(4, place),
    velocityPart: some(3, place),
    distancePart: some(3, place),
    rejected: some(2, () => ({ end: place(), cause: "unknown" as const })),
    ...(random() < 0.5 && { cost: { jerk: random(), velocity: random(), distance: random() } }),
  });
  const shapes = (["box", "cylinder", "sphere", "mesh", "points"] as const).map((kind, index) => ({
    name: `"${kind}"\n`,
    kind,
    pose: pose(),
    size: vector(),
    vertices: Float32Array.from({ length: index < 3 ? 0 : 18 }, random),
  }));
  const records: LogRecord[] = [
    { kind: "world", time: 0, shapes },
    { kind: "goal", time: 0, position: place() },
    { kind: "status", time: 0, status: { phase: "flying", reason: "a goal was set" } },
    { kind: "warning", time: 0, cause: "late", message: "The replan came late." },
    { kind: "text", time: 0, level: "error", message: "Ünïcode \u2028 stays" },
    { kind: "reset", time: 0 },
  ];
  for (let tick = 0; tick < 10 * seconds; tick++) {
    const time = tick / 10;
    const options = some(2, option);
    const stageMs = {
      goal: random(),
      search: random(),
      primitive: random(),
      collision: random(),
      cost: random(),
    };
    const result = options.length > 0 ? { chosen: options.length - 1 } : { failure: "no path" };
    const report = { time, start: place(), innerRadius: 2, outerRadius: 6, reversed: false, totalMs: 3 };
    const motion = {
      velocity: vector(),
      acceleration: vector(),
      jerk: vector(),
      yaw: random(),
      yawRate: random(),
    };
    const change = { voxel: 0.1, added: voxels(), removed: voxels(), min: place(), max: place() };
    records.push(
      {
        kind: "vehicle",
        time,
        ...pose(),
        velocity: vector(),
        ...(random() < 0.5 && { clearance: random() }),
      },
      { kind: "setpoint", time, position: place(), ...motion },
      { kind: "fusion", time, ms: random(), change },
      { kind: "replan", time, report: { ...report, options, stageMs, ...result } },
    );
  }
  return [...records, { kind: "outcome", time: seconds, outcome: "reached", reason: "at the goal" }];
}

/** Paths in a folder that is removed after the test file. */
export function scratchPaths(): () => string {
  const folder = mkdtempSync(join(tmpdir(), "flight-log-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  let count = 0;
  return () => join(folder, `${count++}.mcap`);
}

export async function writeLog(path: string, records: Parameters<FlightLogWriter["write"]>[0][]) {
  const writer = new FlightLogWriter(path, HEADER);
  for (const record of records) writer.write(record);
  return writer.close();
}

export async function readLog(path: string) {
  const log = await openFlightLog(path);
  const records: LogRecord[] = [];
  for await (const record of log.records) records.push(record);
  return { ...log, records };
}

export function openIndexed(path: string) {
  const bytes = readFileSync(path);
  const read = async (offset: bigint, size: bigint) => bytes.subarray(Number(offset), Number(offset + size));
  return McapIndexedReader.Initialize({ readable: { size: async () => BigInt(bytes.length), read } });
}

export function countKinds(records: readonly { kind: string }[]) {
  const counts: Record<string, number> = {};
  for (const { kind } of records) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}

/** The same flight with an actor in its world, and tracks after each map change. */
export function withMovers(records: readonly LogRecord[], seed: number): LogRecord[] {
  const random = seededRandom(seed);
  const vector = () => [random(), random(), random()] as const;
  const waypoints = [0, 3].map((time) => ({
    time,
    pose: { position: vector(), orientation: quaternionFromEuler(...vector()) },
  }));
  return records.flatMap((record): LogRecord[] => {
    const { time } = record;
    if (record.kind === "world") {
      const shapes = record.shapes.map((shape, index) => (index === 1 ? { ...shape, actor: 0 } : shape));
      return [{ ...record, shapes, scripts: [{ waypoints, loop: true, delay: 0.5 }] }];
    }
    if (record.kind !== "fusion") return [record];
    const motion = { position: vector(), velocity: vector(), acceleration: vector(), halfSize: vector() };
    const doubts = {
      seenFor: random(),
      unseenFor: 0,
      positionDeviation: vector(),
      velocityDeviation: vector(),
    };
    return [
      record,
      { kind: "movers", time, movers: random() < 0.2 ? [] : [{ id: 7, time, ...motion, ...doubts }] },
    ];
  });
}
