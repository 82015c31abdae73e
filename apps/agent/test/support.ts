import { resolveConfig, setting } from "@goshawk/config";
import { missionThrough, placeMission, WaypointSequence } from "@goshawk/mission";

export function configWith(settings: Record<string, unknown> = {}) {
  return resolveConfig(Object.entries(settings).map(([key, value]) => setting(key, value, "test")));
}

export function sequenceOf(...points: number[][]) {
  const sequence = new WaypointSequence();
  sequence.load(placeMission(missionThrough(points), { firmware: "px4" }, [0, 0, 0]));
  return sequence;
}
