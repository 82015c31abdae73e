import { distance, type Vec3 } from "@goshawk/geometry";
import type { Recording } from "@goshawk/ros";
import { PointMap } from "./point-map.ts";

/** What a first look at the frames finds. */
export interface Overview {
  readonly frames: number;
  /** Cloud points and pixels with a return. */
  readonly points: number;
  readonly firstStamp: number;
  readonly duration: number;
  /** Where the vehicle was at each frame; empty for a map. */
  readonly track: readonly Vec3[];
  /** Present if the clouds are in world coordinates and there are no poses. */
  readonly map?: PointMap;
}

export async function overviewOf(recording: Recording, voxel: number): Promise<Overview> {
  const track: Vec3[] = [];
  let map: PointMap | undefined;
  let [frames, points, firstStamp, lastStamp] = [0, 0, 0, -Infinity];
  for await (const { frame, body } of recording.frames()) {
    if (frames++ === 0) firstStamp = frame.time;
    lastStamp = Math.max(lastStamp, frame.time);
    points += frame.kind === "cloud" ? frame.points.length / 3 : countReturns(frame.depth);
    if (body) track.push(body.position);
    else if (frame.kind === "cloud" && frame.points.length > 0)
      (map ??= new PointMap(frame.points, voxel)).add(frame.points);
  }
  return { frames, points, firstStamp, duration: lastStamp - firstStamp, track, map };
}

function countReturns(depth: Float32Array): number {
  let count = 0;
  for (const metres of depth) if (metres < Infinity) count++;
  return count;
}

/** At the usual height of the flight. Its last point would be of no use after a round trip or a landing. */
export function farEndOf(track: readonly Vec3[]): Vec3 {
  const isFarther = (a: Vec3, b: Vec3): boolean => distance(a, track[0]) > distance(b, track[0]);
  const [x, y] = track.reduce((best, point) => (isFarther(point, best) ? point : best));
  const heights = Float64Array.from(track, (point) => point[2]).sort();
  return [x, y, heights[heights.length >> 1]];
}
