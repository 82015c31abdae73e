import { InputError } from "@goshawk/input";
import { isOnEarth, type Origin } from "../geodesy.ts";
import type { Mission } from "../mission.ts";
import { COMMANDS } from "./commands.ts";
import { missionFromItems, type Item } from "./items.ts";

const COLUMNS = 12;
const NUMBER = /^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan)$/i;

/** The plain text of Mission Planner and MAVProxy: a header, then one item on each line. */
export function parseWaypointList(path: string, text: string): Mission {
  const [header, ...rows] = text
    .split("\n")
    .map((line, index) => ({ line: line.trim(), place: `${path}:${index + 1}` }))
    .filter(({ line }) => line !== "" && !line.startsWith("#"));
  const version = /^QGC WPL (110|120)\b/.exec(header?.line ?? "")?.[1];
  if (version === undefined) throw new InputError(`${path}: the first line should be "QGC WPL 110"`);
  const items = rows.map(({ line, place }) => parseItem(place, line));
  // Version 110 starts with home, which is not flown to.
  const [first] = items;
  const hasHome = version === "110" && first?.number === 0 && [0, COMMANDS.waypoint].includes(first.command);
  return {
    ...missionFromItems(path, items.slice(hasHome ? 1 : 0), hasHome ? "ardupilot" : undefined),
    plannedHome: hasHome ? homeOf(first) : undefined,
  };
}

function parseItem(place: string, line: string): Item {
  // Between tabs or spaces, a comma can only be a decimal one.
  const spaced = line.split(/[\s;]+/);
  const isSpaced = spaced.length === COLUMNS && !spaced.some((cell) => cell.endsWith(","));
  const cells = isSpaced ? spaced.map((cell) => cell.replace(",", ".")) : line.split(/[\s,;]+/);
  if (cells.length !== COLUMNS)
    throw new InputError(`${place}: expected ${COLUMNS} numbers, found ${cells.length}`);
  const wrong = cells.find((cell) => !NUMBER.test(cell));
  if (wrong !== undefined) throw new InputError(`${place}: "${wrong.slice(0, 40)}" is not a number`);
  const [number, , frame, command, ...rest] = cells.map(Number);
  return { number, frame, command, parameters: rest.slice(0, 7), autoContinue: rest[7] !== 0 };
}

function homeOf({ parameters: [, , , , latitude, longitude, altitude] }: Item): Origin | undefined {
  const home = { latitude, longitude, altitude: altitude || 0 };
  return (latitude || longitude) && isOnEarth(home) ? home : undefined;
}
