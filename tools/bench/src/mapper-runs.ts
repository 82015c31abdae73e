import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import { Mapper, VoxelMap, type Cell, type SensorOptions } from "@goshawk/voxel-map";
import type { Table } from "./findings.ts";
import { RANGE } from "./frames.ts";
import { STATE_CODES } from "./map-agreement.ts";
import { median, millisecondsOf } from "./measure.ts";
import type { Peers } from "./peers.ts";

export const VOXEL = 0.1;
export const CELLS: Cell = [200, 200, 40];
/** The forest mission's radius with the planner's margins, m. */
const INFLATION = 0.55;
const REPEATS = 3;
const WARM_UPS = 5;

/** The time of each frame, and the map after the first. */
interface Run {
  readonly ms: readonly number[];
  readonly states: ArrayLike<number>;
}

type Medians = Readonly<Record<"first" | "later", number>>;

export function worseOf(ours: Medians, octomap: Medians): keyof Medians {
  return octomap.first / ours.first < octomap.later / ours.later ? "first" : "later";
}

export function tableOf(title: string, ours: Medians, octomap: Medians): Table {
  return {
    title,
    head: ["Frame", "Ours, ms", "OctoMap, ms", "Ratio"],
    rows: [
      ["First, into an empty map", ours.first, octomap.first, octomap.first / ours.first],
      ["The next three", ours.later, octomap.later, octomap.later / ours.later],
    ],
  };
}

export function mediansOf(runs: readonly (readonly number[])[]): Medians {
  return { first: median(runs.map((ms) => ms[0])), later: median(runs.flatMap((ms) => ms.slice(1))) };
}

/** The map is read once the first frame has been fused `looks` times. */
export function runOurs(
  frames: readonly SensorFrame[],
  sensor: SensorOptions,
  looks: number = 1,
): Run & { readonly min: Cell } {
  const map = VoxelMap.create({
    voxel: VOXEL,
    size: [VOXEL * CELLS[0], VOXEL * CELLS[1], VOXEL * CELLS[2]],
    inflation: INFLATION,
  });
  const mapper = new Mapper(map, sensor);
  const [x, y] = frames[0].pose.position;
  mapper.centreOn([x, y, 1.75]);
  const tries = Array.from({ length: WARM_UPS + REPEATS }, () => {
    mapper.forget();
    return frames.map((frame) => millisecondsOf(() => mapper.fuse(frame)));
  }).slice(WARM_UPS);
  mapper.forget();
  for (let n = 0; n < looks; n++) mapper.fuse(frames[0]);
  const ms = frames.map((_, n) => Math.min(...tries.map((times) => times[n])));
  return { ms, states: statesOf(map), min: map.window.min };
}

function statesOf(map: VoxelMap): Uint8Array {
  const { min, max } = map.window;
  const states = new Uint8Array(CELLS[0] * CELLS[1] * CELLS[2]);
  let cell = 0;
  for (let k = min[2]; k < max[2]; k++) {
    for (let j = min[1]; j < max[1]; j++) {
      for (let i = min[0]; i < max[0]; i++) states[cell++] = STATE_CODES[map.stateOf([i, j, k])];
    }
  }
  return states;
}

/** The points are in the world. */
export function runOctomap(
  peers: Peers,
  label: string,
  clouds: readonly { origin: Vec3; points: Float32Array }[],
  min: Cell,
): Run | undefined {
  const answer = peers.run("octomap", label, [
    [REPEATS, VOXEL, RANGE, ...min, ...CELLS, clouds.length],
    ...clouds.flatMap(({ origin, points }) => [[...origin, points.length / 3], points]),
  ]);
  return answer && { ms: [...answer.subarray(0, clouds.length)], states: answer.subarray(clouds.length) };
}
