import type { Check, Findings, Setup } from "../findings.ts";
import { framesOf, pointsOf, RANGE } from "../frames.ts";
import { compareMaps, type MapAgreement } from "../map-agreement.ts";
import { CELLS, mediansOf, runOctomap, runOurs, tableOf, VOXEL, worseOf } from "../mapper-runs.ts";

/** OctoMap frees up to its range toward a point beyond it. Two voxels more survive its discretising. */
const NO_RETURN = RANGE + 2 * VOXEL;
const LEAST_AGREEMENT: MapAgreement = { nearOccupied: 0.995, nearFree: 0.99, sameFree: 0.8 };

export function benchFusion({ forests, peers }: Setup): Findings {
  const runs = forests.map((forest, index) => {
    const frames = framesOf(forest);
    const ours = runOurs(frames, { range: RANGE });
    const clouds = frames.map((frame) => ({
      origin: frame.pose.position,
      points: pointsOf(frame, NO_RETURN),
    }));
    const theirs = runOctomap(peers, `fusion-${index}`, clouds, ours.min);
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
  const worse = worseOf(ours, octomap);
  const yardstick = Math.min(octomap.first, octomap.later);
  return {
    raw: { oursMs: ours, octomapMs: octomap, runs },
    ours: { fusion: ours[worse] },
    theirs: {
      fusion: octomap[worse],
      search: yardstick,
      replanMedian: yardstick,
      replanP99: yardstick,
      replanMax: yardstick,
    },
    checks: [checkAgreement(agreements)],
    table: tableOf("Fusion of a 640 × 480 frame", ours, octomap),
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
