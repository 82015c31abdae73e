import { collect, parseNumbers, parsePoint } from "@goshawk/config";
import { InputError } from "@goshawk/input";
import { missionThrough, readMission, type Mission, type Point } from "@goshawk/mission";
import type { Command } from "commander";

export interface MissionFlags {
  readonly goal?: readonly string[];
  readonly goalGps?: readonly string[];
  readonly mission?: string;
  readonly passOver?: boolean;
}

export function addMissionFlags(command: Command): Command {
  return command
    .option("--goal <X,Y,Z>", "east, north, up from the autopilot's origin, m; may be repeated", collect)
    .option(
      "--goal-gps <LAT,LON,HEIGHT>",
      "degrees, and metres above home, or above sea level as in 512amsl; may be repeated",
      collect,
    )
    .option("--mission <FILE|vehicle>", "a .plan, .waypoints or YAML file, or the mission on the autopilot")
    .option("--pass-over", "go on to the next waypoint if one is inside an obstacle");
}

export function missionFromFlags({ goal = [], goalGps = [], mission }: MissionFlags): Mission | "vehicle" {
  const [one, other] = Object.entries({
    "--goal": goal.length,
    "--goal-gps": goalGps.length,
    "--mission": mission,
  })
    .filter(([, given]) => given !== 0 && given !== undefined)
    .map(([flag]) => flag);
  if (other) throw new InputError(`give ${one} or ${other}, not both`);
  if (mission !== undefined) return mission === "vehicle" ? mission : readMission(mission);
  return missionThrough([...goal.map((text) => parsePoint("--goal", text)), ...goalGps.map(parseGpsGoal)]);
}

function parseGpsGoal(text: string): Point {
  const numbers = text.replace(/\s*amsl\s*$/i, "");
  const [latitude, longitude, metres] = parseNumbers("--goal-gps", "LAT,LON,HEIGHT", numbers);
  if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180)
    throw new InputError(
      `--goal-gps: expected a latitude within ±90 and a longitude within ±180, got "${text}"`,
    );
  return { place: { latitude, longitude }, height: { metres, above: numbers === text ? "home" : "sea" } };
}
