import { composePoses, interpolatePoses, invertPose, type Pose } from "./pose.ts";

/** The way of something that moves through timed poses. It waits `delay` seconds before each cycle. */
export interface Script {
  readonly waypoints: readonly { readonly time: number; readonly pose: Pose }[];
  readonly loop: boolean;
  readonly delay: number;
}

/** Where a script has its actor, in straight lines between the waypoints. Before time 0 it is at the first. */
export function scriptedPose({ waypoints, loop, delay }: Script, time: number): Pose {
  const last = waypoints[waypoints.length - 1];
  const period = last.time + delay;
  if (time <= delay) return waypoints[0].pose;
  // A later cycle's delay is spent where the cycle before it ended.
  const along = loop && period > 0 ? (time - delay) % period : time - delay;
  if (along >= last.time) return last.pose;
  if (along < waypoints[0].time) return waypoints[0].pose;
  let [low, high] = [0, waypoints.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (waypoints[middle].time <= along) low = middle;
    else high = middle;
  }
  const [from, to] = [waypoints[low], waypoints[high]];
  return interpolatePoses(from.pose, to.pose, (along - from.time) / (to.time - from.time));
}

/** Takes an actor's shapes, which are given as at time 0, to where they are at a time. */
export function scriptedMotion(script: Script, time: number): Pose {
  return composePoses(scriptedPose(script, time), invertPose(script.waypoints[0].pose));
}
