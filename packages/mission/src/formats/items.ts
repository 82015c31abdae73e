import { InputError } from "@goshawk/input";
import { isOnEarth, type Coordinates, type Firmware } from "../geodesy.ts";
import {
  MAX_WAYPOINTS,
  PLAIN,
  type Height,
  type Mission,
  type MissionWaypoint,
  type MissionZone,
} from "../mission.ts";
import { COMMANDS, describeCommand, FENCE_COMMANDS } from "./commands.ts";

/** A MAVLink mission item. */
export interface Item {
  /** As the ground station shows it. */
  readonly number: number;
  readonly frame: number;
  readonly command: number;
  readonly autoContinue: boolean;
  /** Four of the command's own, then latitude and longitude in degrees, and height. NaN leaves one unset. */
  readonly parameters: readonly number[];
}

/** Something in a plan that is not made of items. */
export interface Unreadable {
  readonly number: number;
  readonly refusal: string;
}

const DATUMS: Readonly<Record<number, Height["above"]>> = { 0: "sea", 5: "sea", 3: "home", 6: "home" };
const TERRAIN_FRAMES = [10, 11];
const SPEED = { unchanged: -1, usual: -2, levelTypes: [0, 1] };
const MOST_NAMED = 20;

class Refusal extends Error {}

/** Throws an `InputError` that names each item that cannot be honoured. `source` starts each line of it. */
export function missionFromItems(
  source: string,
  items: readonly (Item | Unreadable)[],
  plannedFirmware?: Firmware,
): Mission {
  if (items.length > MAX_WAYPOINTS)
    throw new InputError(`${source}: ${items.length} items are more than the limit of ${MAX_WAYPOINTS}`);
  const draft = new Draft(plannedFirmware);
  const refusals = items.flatMap((item) =>
    attempt(`${source}: item ${item.number}`, () =>
      "refusal" in item ? refuse(item.refusal) : draft.add(item),
    ),
  );
  throwIfAny(refusals);
  const { takeOff, waypoints, ending } = draft;
  if (!takeOff && waypoints.length === 0) throw new InputError(`${source}: the mission has no waypoint`);
  return { takeOff, waypoints, ending, fence: [], plannedFirmware };
}

/** The fence that an autopilot stores: a polygon is a run of items, each of which gives its number of corners. */
export function zonesFromItems(source: string, items: readonly Item[]): MissionZone[] {
  const zones: MissionZone[] = [];
  const { returnPoint, inclusionCorner, exclusionCorner, inclusionCircle, exclusionCircle } = FENCE_COMMANDS;
  for (let at = 0; at < items.length; at++) {
    const { number, command, parameters } = items[at];
    const [size] = parameters;
    const isInclusion = command === inclusionCorner || command === inclusionCircle;
    const read = (): void => {
      if (command === inclusionCircle || command === exclusionCircle) {
        if (!(size > 0)) refuse(`a circle cannot have a radius of ${size} m`);
        const name = `${source}'s circle ${zones.filter((zone) => "radius" in zone).length + 1}`;
        zones.push({ name, isInclusion, centre: coordinatesOf(items[at]), radius: size });
      } else if (command === inclusionCorner || command === exclusionCorner) {
        const run = items.slice(at, at + size);
        const isWhole = run.every((item) => item.command === command && item.parameters[0] === size);
        if (size < 3 || run.length !== size || !isWhole) refuse(`a polygon of ${size} corners is not whole`);
        const name = `${source}'s polygon ${zones.filter((zone) => "corners" in zone).length + 1}`;
        zones.push({ name, isInclusion, corners: run.map(coordinatesOf) });
        at += size - 1;
      } else if (command !== returnPoint) refuse(`${describeCommand(command)} is no known part of a fence`);
    };
    throwIfAny(attempt(`${source}: fence item ${number}`, read));
  }
  return zones;
}

/** The mission so far. */
class Draft {
  takeOff: Mission["takeOff"];
  ending: Mission["ending"];
  readonly waypoints: MissionWaypoint[] = [];
  private speed = PLAIN.speed;

  constructor(private readonly firmware?: Firmware) {}

  add(item: Item): void {
    const { command, parameters } = item;
    const [first, second] = parameters;
    if (this.ending) refuse(`it follows the ${this.ending === "land" ? "landing" : "endless loiter"}`);
    if (!item.autoContinue) refuse("it waits for the operator (autocontinue is off)");
    switch (command) {
      case COMMANDS.takeOff:
        return this.addTakeOff(item);
      case COMMANDS.waypoint:
      case COMMANDS.spline:
        this.refuseHeading(item);
        return this.push(item, { ...pointOf(item), hold: amount(first), passRadius: amount(second) });
      case COMMANDS.loiterTime:
        return this.push(item, { ...pointOf(item), hold: amount(first) });
      case COMMANDS.delay:
        if (first < 0) refuse("a delay until a time of day is not supported");
        return this.push(item, { hold: amount(first) });
      case COMMANDS.loiter:
        this.refuseHeading(item);
        return this.push(item, pointOf(item), "loiter");
      case COMMANDS.return:
        return this.push(item, { place: "home" }, "land");
      case COMMANDS.land:
        this.refuseHeading(item);
        if (second > 0) refuse("a precision landing is not supported");
        return this.push(item, { place: placeOf(item) }, "land");
      case COMMANDS.speed:
        return this.changeSpeed(item);
      // A mark for the autopilot's own failsafe, which it too passes without acting.
      case COMMANDS.landStart:
        return;
      default:
        refuse(`${describeCommand(command)} is not supported`);
    }
  }

  private push(item: Item, fields: Partial<MissionWaypoint>, ending?: Mission["ending"]): void {
    this.waypoints.push({ name: `item ${item.number}`, ...PLAIN, speed: this.speed, ...fields });
    this.ending = ending;
  }

  private addTakeOff(item: Item): void {
    if (this.takeOff || this.waypoints.length > 0) refuse("a take-off must come before every waypoint");
    const { place, height } = pointOf(item);
    if (height === undefined) refuse("the take-off has no height");
    this.takeOff = { name: `item ${item.number}`, ...PLAIN, speed: this.speed, place, height };
  }

  /** To ArduCopter this parameter is no heading, and it gives every landing a 1 there. Scripts write 0 for none. */
  private refuseHeading({ parameters: [, , , heading] }: Item): void {
    if (heading && this.firmware !== "ardupilot")
      refuse(`a heading (${heading.toFixed(0)}°) cannot be kept, as the sensor must face the way ahead`);
  }

  private changeSpeed({ parameters: [type, speed, throttle] }: Item): void {
    if (!SPEED.levelTypes.includes(type))
      refuse("only the level speed can be changed, not that of a climb or descent");
    if (speed > 0) this.speed = speed;
    else if (throttle > 0) refuse("a throttle setting is not supported; give a speed");
    else if (speed === SPEED.usual) this.speed = PLAIN.speed;
    else if (speed !== SPEED.unchanged && speed !== 0) refuse(`${speed} is no speed`);
  }
}

/** Zeros keep the place, or the height, of the waypoint before. */
function pointOf(item: Item): Pick<MissionWaypoint, "place" | "height"> {
  const { frame, parameters } = item;
  if (TERRAIN_FRAMES.includes(frame))
    refuse("heights above terrain are not supported; give them above home or above sea level");
  const above = DATUMS[frame] ?? refuseFrame(frame);
  const metres = parameters[6];
  if (Math.abs(metres) === Infinity) refuse("its height is not finite");
  return { place: placeOf(item), height: metres ? { metres, above } : undefined };
}

function placeOf(item: Item): Coordinates | undefined {
  const { frame, parameters } = item;
  if (!parameters[4] && !parameters[5]) return undefined;
  return frame in DATUMS || TERRAIN_FRAMES.includes(frame) ? coordinatesOf(item) : refuseFrame(frame);
}

function coordinatesOf({ parameters: [, , , , latitude, longitude] }: Item): Coordinates {
  const place = { latitude, longitude };
  return isOnEarth(place) ? place : refuse(`${latitude}, ${longitude} is no latitude and longitude`);
}

function amount(value: number): number {
  return value < 0 || value === Infinity ? refuse(`${value} is no time or radius`) : value || 0;
}

function refuseFrame(frame: number): never {
  refuse(`frame ${frame} is not one of latitude and longitude`);
}

function refuse(why: string): never {
  throw new Refusal(why);
}

function attempt(place: string, work: () => void): string[] {
  try {
    work();
    return [];
  } catch (error) {
    if (error instanceof Refusal) return [`${place}: ${error.message}`];
    throw error;
  }
}

function throwIfAny(refusals: readonly string[]): void {
  if (refusals.length === 0) return;
  const more = refusals.length > MOST_NAMED ? [`and ${refusals.length - MOST_NAMED} more items`] : [];
  throw new InputError([...refusals.slice(0, MOST_NAMED), ...more].join("\n"));
}
