import { transformPoint, type CloudFrame } from "@goshawk/geometry";
import { sensorOptionsOf } from "@goshawk/planner";
import { Lidar } from "@goshawk/sensors";
import type { Findings, Setup } from "../findings.ts";
import { missionConfig, type Forest } from "../forests.ts";
import { framesOf } from "../frames.ts";
import { STATE_CODES } from "../map-agreement.ts";
import { mediansOf, runOctomap, runOurs, tableOf, worseOf } from "../mapper-runs.ts";

/** We wait for a noisy return to be confirmed and OctoMap does not, so only our obstacles are looked up in its map. */
const LEAST_SHARED = 0.99;
const LOOKS_TO_CONFIRM = 4;

export function benchLidarFusion({ forests, peers }: Setup): Findings {
  const config = missionConfig({ "camera.preset": "mid360", "simulator.droppedFrames": 0 });
  const runs = forests.map((forest, index) => {
    const sweeps = sweepsOf(forest, new Lidar(forest.world, config, index), 1 / config.camera.rate);
    const ours = runOurs(sweeps, sensorOptionsOf(config), LOOKS_TO_CONFIRM);
    const clouds = sweeps.map((sweep) => ({ origin: sweep.pose.position, points: inWorld(sweep) }));
    const theirs = runOctomap(peers, `lidar-fusion-${index}`, clouds, ours.min);
    return {
      oursMs: ours.ms,
      octomapMs: theirs?.ms,
      shared: theirs && sharedObstacles(ours.states, theirs.states),
    };
  });
  const ours = mediansOf(runs.map(({ oursMs }) => oursMs));
  const shares = runs.flatMap(({ shared }) => shared ?? []);
  if (shares.length === 0) return { raw: { oursMs: ours, runs }, ours: { lidarFusion: ours.first } };
  const octomap = mediansOf(runs.map(({ octomapMs = [] }) => octomapMs));
  const [worse, least] = [worseOf(ours, octomap), Math.min(...shares)];
  const text = `OctoMap has at least ${Math.floor(1000 * least) / 10}% of the cells that a sweep occupies in our map.`;
  return {
    raw: { oursMs: ours, octomapMs: octomap, runs },
    ours: { lidarFusion: ours[worse] },
    theirs: { lidarFusion: octomap[worse] },
    checks: [{ passed: least >= LEAST_SHARED, text }],
    table: tableOf("Fusion of a Mid-360 sweep", ours, octomap),
  };
}

/** From where the camera's frames are taken, standing still for each. */
function sweepsOf(forest: Forest, lidar: Lidar, period: number): CloudFrame[] {
  return framesOf(forest).flatMap(({ pose }, n) => {
    lidar.track(2 * n * period, pose);
    const sweep = lidar.capture((2 * n + 1) * period, pose);
    return sweep ? { ...sweep, points: sweep.points.slice() } : [];
  });
}

function inWorld({ pose, points }: CloudFrame): Float32Array {
  const placed = new Float32Array(points.length);
  for (let n = 0; n < points.length; n += 3)
    placed.set(transformPoint(pose, [points[n], points[n + 1], points[n + 2]]), n);
  return placed;
}

/** NaN if we have none. */
function sharedObstacles(ours: ArrayLike<number>, theirs: ArrayLike<number>): number {
  let [count, shared] = [0, 0];
  for (let cell = 0; cell < ours.length; cell++) {
    if (ours[cell] !== STATE_CODES.occupied) continue;
    count++;
    if (theirs[cell] === STATE_CODES.occupied) shared++;
  }
  return shared / count;
}
