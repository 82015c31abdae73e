import { add, rotate } from "@goshawk/geometry";
import { KdTree } from "@goshawk/kd-tree";
import { seededRandom } from "@goshawk/testing";
import type { Findings, Setup } from "../findings.ts";
import type { Forest } from "../forests.ts";
import { framesOf, pointsOf } from "../frames.ts";
import { leastOf, median, millisecondsOf } from "../measure.ts";

const POINTS = 20_000;
const QUERIES = 1000;
const REPEATS = 20;
/** nanoflann computes in single precision, m. */
const TOLERANCE = 1e-4;

export function benchKdTree({ forests, peers }: Setup): Findings {
  const runs = forests.map((forest, index) => {
    const { points, queries } = inputsOf(forest, index);
    const distances = new Float64Array(QUERIES);
    const oursMs = leastOf(REPEATS, () => millisecondsOf(() => buildAndQuery(points, queries, distances)));
    const answer = peers.run("nanoflann", `kd-tree-${index}`, [[REPEATS, POINTS, QUERIES], points, queries]);
    const difference = answer && Math.max(...distances.map((ours, n) => Math.abs(ours - answer[1 + n])));
    return { oursMs, peer: answer && { nanoflannMs: answer[0], difference: difference ?? NaN } };
  });
  const oursMs = median(runs.map((run) => run.oursMs));
  const compared = runs.flatMap(({ peer }) => peer ?? []);
  if (compared.length === 0) return { raw: { oursMs, runs }, ours: { kdTree: oursMs } };
  const nanoflannMs = median(compared.map((run) => run.nanoflannMs));
  const difference = Math.max(...compared.map((run) => run.difference));
  const text = `${runs.length * QUERIES} nearest distances are within ${difference.toExponential(1)} m of nanoflann's.`;
  return {
    raw: { oursMs, nanoflannMs, runs },
    ours: { kdTree: oursMs },
    theirs: { kdTree: nanoflannMs },
    checks: [{ passed: difference < TOLERANCE, text }],
  };
}

/** Returns evenly spread over a frame, and queries where a trajectory could be: up to 6 m ahead, 3 m aside and 0.5 m up or down. */
function inputsOf(forest: Forest, seed: number): { points: Float32Array; queries: Float32Array } {
  const [frame] = framesOf(forest);
  const all = pointsOf(frame);
  const stride = all.length / 3 / POINTS;
  const points = Float32Array.from(
    { length: 3 * POINTS },
    (_, i) => all[3 * Math.floor(Math.floor(i / 3) * stride) + (i % 3)],
  );
  const random = seededRandom(seed);
  const { position, orientation } = frame.pose;
  const queries = Array.from({ length: QUERIES }, () =>
    add(position, rotate(orientation, [6 * random(), 6 * random() - 3, random() - 0.5])),
  );
  return { points, queries: Float32Array.from(queries.flat()) };
}

function buildAndQuery(points: Float32Array, queries: Float32Array, distances: Float64Array): void {
  const tree = new KdTree(points);
  for (let n = 0; n < QUERIES; n++)
    distances[n] = tree.nearestDistance(queries[3 * n], queries[3 * n + 1], queries[3 * n + 2]);
}
