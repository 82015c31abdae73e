import type { DepthFrame } from "@goshawk/geometry";
import { Mapper, VoxelMap, type Cell } from "@goshawk/voxel-map";
import type { Check, Findings, Setup } from "../findings.ts";
import { framesOf, pointsOf, RANGE } from "../frames.ts";
import { compareMaps, STATE_CODES, type MapAgreement } from "../map-agreement.ts";
import { median, millisecondsOf } from "../measure.ts";
import type { Peers } from "../peers.ts";

const VOXEL = 0.1;
const CELLS: Cell = [200, 200, 40];
/** The forest mission's radius with the planner's margins, m. */
const INFLATION = 0.55;
const REPEATS = 3;
const WARM_UPS = 5;
/** OctoMap frees up to its range toward a point beyond it. Two voxels more survive its discretising. */
const NO_RETURN = RANGE + 2 * VOXEL;
const LEAST_AGREEMENT: MapAgreement = { nearOccupied: 0.995, nearFree: 0.99, sameFree: 0.8 };

/** The time of each frame, and the map after the first. */
interface Run {
  readonly ms: readonly number[];
  readonly states: ArrayLike<number>;
}

export function benchFusion({ forests, peers }: Setup): Findings {
  const runs = forests.map((forest, index) => {
    const frames = framesOf(forest);
    const ours = runOurs(frames);
    const theirs = runOctomap(peers, `fusion-${index}`, frames, ours.min);
    return {
      oursMs: ours.ms,
      octomapMs: theirs?.ms,
      agreement: theirs && compareMaps(ours.states, theirs.states, CELLS),
    };
  });
  const ours = mediansOf(runs.map(({ oursMs }) => oursMs));
  const agreements = runs.flatMap(({ agreement }) => agreement ?? []);
  if (agreements.length === 0) return { raw: { oursMs: ours, runs }, ours: { fusion: ours.first } };
  const octomap = mediansOf(runs.map(({ octomapMs = [] }) => octomapMs));
  const worse = octomap.first / ours.first < octomap.later / ours.later ? "first" : "later";
  const yardstick = Math.min(octomap.first, octomap.later);
  return {
    raw: { oursMs: ours, octomapMs: octomap, runs },
    ours: { fusion: ours[worse] },
    theirs: { fusion: octomap[worse], search: yardstick, replanMedian: yardstick, replanP99: yardstick },
    checks: [checkAgreement(agreements)],
    table: {
      title: "Fusion of a 640 × 480 frame",
      head: ["Frame", "Ours, ms", "OctoMap, ms", "Ratio"],
      rows: [
        ["First, into an empty map", ours.first, octomap.first, octomap.first / ours.first],
        ["The next three", ours.later, octomap.later, octomap.later / ours.later],
      ],
    },
  };
}

function checkAgreement(agreements: readonly MapAgreement[]): Check {
  const keys = ["nearOccupied", "nearFree", "sameFree"] as const;
  const least = keys.map((key) => Math.min(...agreements.map((shares) => shares[key])));
  const [occupied, free, same] = least.map((share) => `${Math.floor(1000 * share) / 10}%`);
  return {
    passed: keys.every((key, n) => least[n] >= LEAST_AGREEMENT[key]),
    text:
      `Each map matches OctoMap's to within a voxel in at least ${occupied} of the occupied ` +
      `and ${free} of the free cells, and exactly in ${same} of the free ones.`,
  };
}

function mediansOf(runs: readonly (readonly number[])[]): { first: number; later: number } {
  return { first: median(runs.map((ms) => ms[0])), later: median(runs.flatMap((ms) => ms.slice(1))) };
}

function runOurs(frames: readonly DepthFrame[]): Run & { readonly min: Cell } {
  const map = VoxelMap.create({
    voxel: VOXEL,
    size: [VOXEL * CELLS[0], VOXEL * CELLS[1], VOXEL * CELLS[2]],
    inflation: INFLATION,
  });
  const mapper = new Mapper(map, { range: RANGE });
  const [x, y] = frames[0].pose.position;
  mapper.centreOn([x, y, 1.75]);
  const tries = Array.from({ length: WARM_UPS + REPEATS }, () => {
    mapper.forget();
    return frames.map((frame) => millisecondsOf(() => mapper.fuse(frame)));
  }).slice(WARM_UPS);
  mapper.forget();
  mapper.fuse(frames[0]);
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

function runOctomap(peers: Peers, label: string, frames: readonly DepthFrame[], min: Cell): Run | undefined {
  const clouds = frames.flatMap((frame) => {
    const points = pointsOf(frame, NO_RETURN);
    return [[...frame.pose.position, points.length / 3], points];
  });
  const answer = peers.run("octomap", label, [
    [REPEATS, VOXEL, RANGE, ...min, ...CELLS, frames.length],
    ...clouds,
  ]);
  return answer && { ms: [...answer.subarray(0, frames.length)], states: answer.subarray(frames.length) };
}
