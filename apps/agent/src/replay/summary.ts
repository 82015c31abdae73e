import type { Vec3 } from "@goshawk/geometry";
import { printable } from "@goshawk/input";
import type { Figures, Result } from "./bench.ts";

export interface Summary extends Result, Figures {
  readonly formatVersion: 1;
  readonly recording: string;
  readonly topic: string;
  /** A topic, `tf`, `still`, or `none` for a map. */
  readonly poses: string;
  /** The field of view that was planned with, in words. */
  readonly view: string;
  /** The mounting and where it came from, in words. */
  readonly mount: string;
  /** Pixels, or directions of a cloud, that are stuck to the sensor. */
  readonly masked: number;
  readonly frames: number;
  readonly points: number;
  readonly duration: number;
  readonly start: Vec3;
  readonly goal: Vec3;
  readonly problems: readonly string[];
}

const POSES_IN_WORDS = new Map([
  ["none", "none: the cloud is a map, so an ideal vehicle flew through it"],
  ["still", "none: the sensor is taken to have stood still"],
]);

export function describeSummary(summary: Summary, out: string): string {
  const { frames, points, poses, minClearance, replans, failedReplans } = summary;
  const point = (place: Vec3): string => place.map((value) => value.toFixed(2)).join(",");
  const timing = ({ median, p99 }: Figures["replanMs"]): string =>
    `median ${median.toFixed(2)} ms, p99 ${p99.toFixed(2)} ms`;
  const clearance = minClearance === undefined ? "" : `, at least ${minClearance.toFixed(2)} m from the map`;
  const rows = [
    ["read", `${frames} frame${frames === 1 ? "" : "s"} with ${points} points on ${summary.topic}`],
    ["poses", POSES_IN_WORDS.get(poses) ?? `from ${poses}`],
    ["sensor", summary.view + (summary.masked > 0 ? `; ${summary.masked} directions masked` : "")],
    ["mount", summary.mount],
    ["route", `from ${point(summary.start)} to ${point(summary.goal)}`],
    ["flew", `${summary.distance.toFixed(1)} m in ${summary.flightTime.toFixed(1)} s${clearance}`],
    ["mapped", `${summary.occupiedVoxels} occupied voxels; ${timing(summary.fusionMs)}`],
    ["replans", `${replans}, of which ${failedReplans} failed; ${timing(summary.replanMs)}`],
    ...Object.entries(summary.failures).map(([cause, count]) => ["", `${count} × ${cause}`]),
    ...summary.problems.map((problem) => ["problem", problem]),
    ["results", out],
  ];
  const lines = [
    `${summary.outcome}: ${summary.reason}`,
    ...rows.map(([name, text]) => `  ${name.padEnd(9)}${text}`),
  ];
  return lines.map(printable).join("\n");
}
