import { readText } from "@goshawk/input";
import { extname } from "node:path";
import type { Mission } from "../mission.ts";
import { parsePlan } from "./plan.ts";
import { parseWaypointList } from "./waypoint-list.ts";
import { parseYamlMission } from "./yaml-mission.ts";

/** A survey's plan holds thousands of items, at 0.6 kB each. */
const MAX_BYTES = 16 * 2 ** 20;

/** A QGroundControl plan, a Mission Planner list or our own YAML, told apart by content before name. */
export function readMission(path: string): Mission {
  const text = readText(path, MAX_BYTES);
  const extension = extname(path).toLowerCase();
  if (/^\s*QGC WPL/.test(text)) return parseWaypointList(path, text);
  if (/"fileType"\s*:/.test(text) || extension === ".plan") return parsePlan(path, text);
  return extension === ".waypoints" ? parseWaypointList(path, text) : parseYamlMission(path, text);
}
