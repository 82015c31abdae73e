import type { Vec3 } from "@goshawk/geometry";
import type { Model, Shape } from "../shapes.ts";
import { block, type Layout, type Uniform } from "./parts.ts";

const COLUMNS = 5;
const ROWS = 4;
const HEIGHT = 3;
const DOOR_HEIGHT = 2.4;
const HALF_THICKNESS = 0.075;
/** Of the walls that the rooms are connected without, the share that has a door all the same. */
const SPARE_DOORS = 0.4;

/** One side of a room. It runs from `from` to `to` along one axis, at `at` on the other. */
interface Wall {
  readonly axis: "x" | "y";
  readonly at: number;
  readonly from: number;
  readonly to: number;
  /** The two rooms that it parts; none for an outer wall. */
  readonly rooms?: readonly [number, number];
}

/** A grid of furnished rooms of uneven size, all connected by doors, to be crossed from corner to corner. */
export function office(uniform: Uniform): Layout {
  const xs = gridLines(COLUMNS, uniform);
  const ys = gridLines(ROWS, uniform);
  const walls = wallsOf(xs, ys);
  const doors = chooseDoors(walls, uniform);
  const models: Model[] = walls.map((wall, index) => ({
    name: `wall_${index}`,
    shapes: doors.has(wall) ? withDoor(wall, uniform) : [panel(wall, wall.from, wall.to, 0)],
  }));
  const centre = (room: number): Vec3 => {
    const [i, j] = [room % COLUMNS, Math.floor(room / COLUMNS)];
    return [(xs[i] + xs[i + 1]) / 2, (ys[j] + ys[j + 1]) / 2, 1];
  };
  const lastRoom = COLUMNS * ROWS - 1;
  for (let room = 1; room < lastRoom; room++) models.push(furniture(centre(room), room, uniform));
  return { models, start: centre(0), goal: centre(lastRoom) };
}

/** The first room is centred on the origin. */
function gridLines(rooms: number, uniform: Uniform): number[] {
  const lines = [-3, 3];
  while (lines.length <= rooms) lines.push(lines[lines.length - 1] + uniform(5, 7));
  return lines;
}

function wallsOf(xs: readonly number[], ys: readonly number[]): Wall[] {
  const walls: Wall[] = [];
  for (let j = 0; j <= ROWS; j++) {
    for (let i = 0; i <= COLUMNS; i++) {
      const room = j * COLUMNS + i;
      const west = i > 0 && i < COLUMNS ? ([room - 1, room] as const) : undefined;
      const south = j > 0 && j < ROWS ? ([room - COLUMNS, room] as const) : undefined;
      if (j < ROWS) walls.push({ axis: "y", at: xs[i], from: ys[j], to: ys[j + 1], rooms: west });
      if (i < COLUMNS) walls.push({ axis: "x", at: ys[j], from: xs[i], to: xs[i + 1], rooms: south });
    }
  }
  return walls;
}

/** A random spanning tree of the rooms, and some spare doors. */
function chooseDoors(walls: readonly Wall[], uniform: Uniform): Set<Wall> {
  const shuffled = walls.map((wall) => ({ wall, rank: uniform(0, 1) })).sort((a, b) => a.rank - b.rank);
  let groups = Array.from({ length: COLUMNS * ROWS }, (_, room) => room);
  const doors = new Set<Wall>();
  for (const { wall } of shuffled) {
    if (wall.rooms === undefined) continue;
    const [kept, merged] = wall.rooms.map((room) => groups[room]);
    if (kept !== merged || uniform(0, 1) < SPARE_DOORS) doors.add(wall);
    groups = groups.map((group) => (group === merged ? kept : group));
  }
  return doors;
}

function withDoor(wall: Wall, uniform: Uniform): Shape[] {
  const width = uniform(1.3, 1.9);
  const left = uniform(wall.from + 0.5, wall.to - 0.5 - width);
  const right = left + width;
  return [
    panel(wall, wall.from, left, 0),
    panel(wall, left, right, DOOR_HEIGHT),
    panel(wall, right, wall.to, 0),
  ];
}

/** A stretch of wall, a little longer than asked so that corners are closed. */
function panel({ axis, at }: Wall, from: number, to: number, bottom: number): Shape {
  const corner = (along: number, across: number, z: number): Vec3 =>
    axis === "x" ? [along, across, z] : [across, along, z];
  return block(
    corner(from - HALF_THICKNESS, at - HALF_THICKNESS, bottom),
    corner(to + HALF_THICKNESS, at + HALF_THICKNESS, HEIGHT),
  );
}

/** It stands near the middle, and so leaves a way along every wall. */
function furniture([middleX, middleY]: Vec3, room: number, uniform: Uniform): Model {
  const x = middleX + uniform(-0.3, 0.3);
  const y = middleY + uniform(-0.3, 0.3);
  const [kind, length, width, height] =
    uniform(0, 1) < 0.5 ? (["desk", 0.8, 0.4, 0.75] as const) : (["cabinet", 0.3, 0.5, 2] as const);
  return {
    name: `${kind}_${room}`,
    shapes: [block([x - length, y - width, 0], [x + length, y + width, height])],
  };
}
