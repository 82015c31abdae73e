import type { Config } from "@goshawk/config";
import { cross, dot, norm, normalize, radians, type Vec3 } from "@goshawk/geometry";
import type { Reading } from "@goshawk/ros";
import type { Unposed } from "../camera/frame-pool.ts";
import { about, type Finding } from "./finding.ts";
import { FEWEST_POINTS, quantile, sampleOf } from "./sample.ts";

/** Several times what rounding to millimetres and curved surfaces give, and a fraction of any real sensor's. */
const CLEARLY = { depth: 0.0007, cloud: 0.003 };
/** Nearer than this, rounding to millimetres looks like noise, and stereo has little, m. */
const NEAREST = 0.8;
const PATCHES = 150;
const PATCH = 12;
const WIDEST_PATCH = Math.cos(radians(8));

/** The map trusts each return of a sensor without noise, and `nan: free` each blank. */
export function checkNoise(config: Config, frames: readonly Reading[]): Finding[] {
  const isNoisy = showsNoise(config, frames);
  const last = frames[frames.length - 1];
  const findings = config.agent.ros.nan === "free" ? [judgeFreeNaN(last, isNoisy, hasNoise(config))] : [];
  return isNoisy && !hasNoise(config) ? [UNSET_NOISE, ...findings] : findings;
}

export const UNSET_NOISE: Finding = about("noise").warning(
  "the returns are noisy, but camera.noise and camera.rangeNoise are 0, so every false return becomes an obstacle",
  "Set camera.preset, or camera.noise (0.005 for stereo), or camera.rangeNoise (0.02 for a lidar).",
);

export function hasNoise({ camera }: Config): boolean {
  return camera.noise > 0 || camera.rangeNoise > 0;
}

export function showsNoise(config: Config, frames: readonly Unposed[]): boolean {
  const last = frames[frames.length - 1];
  return (last.kind === "depth" ? imageNoise(frames) : cloudNoise(config, last)) > CLEARLY[last.kind];
}

function judgeFreeNaN(last: Reading, isNoisy: boolean, isConfigured: boolean): Finding {
  const finding = about("agent.ros.nan");
  const remedy = "Remove the setting: the map tells the sky from a wall by the returns around it.";
  const format = last.kind === "cloud" ? "a cloud" : last.encoding;
  if (format !== "32FC1") return finding.warning(`free does nothing for ${format}`, remedy);
  const danger = "which sends NaN for a plain wall too; the vehicle would fly into it";
  if (isNoisy) return finding.error(`free is set, but the noise is that of a real camera, ${danger}`, remedy);
  return isConfigured
    ? finding.warning(`free is set, but camera.noise describes a real camera, ${danger}`, remedy)
    : finding.note("NaN is taken as empty, which is right only for a simulator");
}

/**
 * Of inverse depth, 1/m. That is linear across a plane, and nearly so in time, so second differences leave the noise.
 * Clutter spoils the one and shaking the other: the lesser counts.
 */
function imageNoise(frames: readonly Unposed[]): number {
  const images = frames.filter((frame) => frame.kind === "depth");
  const { depth, intrinsics } = images[images.length - 1];
  // Wider than the patches in which stereo errs alike.
  const stride = Math.ceil(intrinsics.width / 30);
  const inverse = (metres: number): number => (metres > NEAREST && metres < Infinity ? 1 / metres : NaN);
  const bendAt = ({ depth }: (typeof images)[number], pixel: number): number =>
    (inverse(depth[pixel - stride]) - 2 * inverse(depth[pixel]) + inverse(depth[pixel + stride])) /
    Math.sqrt(6);
  const [inSpace, inTime]: number[][] = [[], []];
  for (let turn = 0; turn < 4000; turn++) {
    const pixel = Math.floor(((turn * 0.618_033_988_75) % 1) * depth.length);
    const column = pixel % intrinsics.width;
    if (column < stride || column + stride >= intrinsics.width) continue;
    const first = turn % Math.max(images.length - 2, 1);
    const [a, b, c] = images.slice(first, first + 3).map((image) => bendAt(image, pixel));
    inSpace.push(Math.abs(a));
    inTime.push(Math.abs(a - 2 * b + c) / Math.sqrt(6));
  }
  // The median of a normal variable's size is two thirds of its deviation.
  const [space, time] = [inSpace, inTime].map((sizes) => 1.5 * quantileOfKnown(sizes, 0.5));
  return images.length < 3 ? 0 : Math.min(space, time);
}

/** How far the flattest patches of a cloud are from planes, m. */
function cloudNoise(config: Config, reading: Unposed): number {
  const points = sampleOf(config, reading, 12_000).scene.filter((point) => norm(point) > NEAREST);
  if (points.length < PATCHES) return 0;
  const directions = points.map(normalize);
  const residuals = Array.from({ length: PATCHES }, (_, turn) => {
    const axis = directions[Math.floor((turn * points.length) / PATCHES)];
    const around = points.filter((_, index) => dot(directions[index], axis) > WIDEST_PATCH);
    const patch = around
      .map((point) => ({ point, nearness: dot(point, axis) / norm(point) }))
      .sort((a, b) => b.nearness - a.nearness)
      .slice(0, PATCH);
    return patch.length < PATCH
      ? NaN
      : roughness(
          patch.map(({ point }) => point),
          axis,
        );
  });
  return quantileOfKnown(residuals, 0.2);
}

/** Seen along `axis`, inverse depth is linear across a plane. What a fit leaves of it, as a range. */
function roughness(patch: readonly Vec3[], axis: Vec3): number {
  const across = normalize(cross(axis, Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  const inverse = patch.map((point) => 1 / dot(point, axis));
  const columns = [axis, across, cross(axis, across)].map((basis) =>
    patch.map((point, n) => dot(point, basis) * inverse[n]),
  );
  const product = (a: number[], b: number[]): number => a.reduce((sum, value, n) => sum + value * b[n], 0);
  // Gram-Schmidt, which copes with a patch that is all on one ring.
  const rest = [...columns, [...inverse]];
  columns.forEach((column, index) => {
    const square = product(column, column);
    for (const later of square > 1e-12 ? rest.slice(index + 1) : []) {
      const share = product(later, column) / square;
      column.forEach((value, n) => (later[n] -= share * value));
    }
  });
  return Math.sqrt(product(rest[3], rest[3]) / (patch.length - 3)) / quantile(inverse, 0.5) ** 2;
}

function quantileOfKnown(values: readonly number[], share: number): number {
  const known = values.filter(Number.isFinite);
  return known.length < FEWEST_POINTS ? 0 : quantile(known, share);
}
