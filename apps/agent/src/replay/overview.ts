import { distance, type Vec3 } from "@goshawk/geometry";
import type { RecordedFrame, Recording } from "@goshawk/ros";
import { Spread } from "../camera/field-of-view.ts";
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
  /** A dozen frames from about the first second, as preflight would see them; none for a map. */
  readonly opening: readonly RecordedFrame[];
  /** Of all the clouds, in the sensor's axes. */
  readonly spread: Spread;
  /** Present if the clouds are in world coordinates and there are no poses. */
  readonly map?: PointMap;
}

const OPENING = { frames: 12, step: 0.07 };

export async function overviewOf(recording: Recording, voxel: number): Promise<Overview> {
  const track: Vec3[] = [];
  const opening: RecordedFrame[] = [];
  const spread = new Spread();
  let map: PointMap | undefined;
  let [frames, points, firstStamp, lastStamp] = [0, 0, 0, -Infinity];
  for await (const recorded of recording.frames()) {
    const { frame, body } = recorded;
    if (frames++ === 0) firstStamp = frame.time;
    lastStamp = Math.max(lastStamp, frame.time);
    points += frame.kind === "cloud" ? frame.points.length / 3 : countReturns(frame.depth);
    const isDue = frame.time > (opening.at(-1)?.frame.time ?? -Infinity) + OPENING.step;
    if (body && isDue && opening.length < OPENING.frames) opening.push(recorded);
    if (body && frame.kind === "cloud") spread.add(frame.points);
    if (body) track.push(body.position);
    else if (frame.kind === "cloud" && frame.points.length > 0)
      (map ??= new PointMap(frame.points, voxel)).add(frame.points);
  }
  return { frames, points, firstStamp, duration: lastStamp - firstStamp, track, opening, spread, map };
}

function countReturns(depth: Float32Array): number {
  let count = 0;
  for (const metres of depth) if (metres > 0 && metres < Infinity) count++;
  return count;
}

/** At the usual height of the flight. Its last point would be of no use after a round trip or a landing. */
export function farEndOf(track: readonly Vec3[]): Vec3 {
  const isFarther = (a: Vec3, b: Vec3): boolean => distance(a, track[0]) > distance(b, track[0]);
  const [x, y] = track.reduce((best, point) => (isFarther(point, best) ? point : best));
  const heights = Float64Array.from(track, (point) => point[2]).sort();
  return [x, y, heights[heights.length >> 1]];
}
