import type { Model, Shape } from "../shapes.ts";
import { block, type Layout, type Uniform } from "./parts.ts";

const STOREY = 3;
const SLAB = 0.2;
const WALL = 0.15;
const DOOR_HEIGHT = 2.2;
const STEPS = 16;
const TREAD = 0.28;
/** The start is this far from the west wall, and the goal as far from an end wall. */
const INSET = 2;
const FLYING_HEIGHT = 1.2;

/** A rectangle of the plan. */
type Area = readonly [west: number, south: number, east: number, north: number];

/**
 * Two or three storeys under a roof. Each has a hall at either end, and a narrow corridor between those.
 * A stair or a hatch leads up from one hall, at the two ends in turn, so that each storey must be crossed.
 */
export function building(uniform: Uniform): Layout {
  const storeys = uniform(0, 1) < 0.5 ? 2 : 3;
  const [hall, middle, half] = [uniform(7.5, 9), uniform(3, 5), uniform(3, 3.8)];
  const whole: Area = [-INSET, -half, 2 * hall + middle - INSET, half];
  const [west, south, east, north] = whole;
  const height = storeys * STOREY;
  const models: Model[] = [
    {
      name: "outer_walls",
      shapes: around([west - WALL, south - WALL, east + WALL, north + WALL], whole, 0, height),
    },
    { name: "roof", shapes: [solid(whole, height - SLAB, height)] },
  ];
  for (let storey = 0; storey < storeys; storey++) {
    const floor = storey * STOREY;
    models.push({
      name: `corridor_${storey}`,
      shapes: corridor([west + hall, south, east - hall, north], floor, uniform),
    });
    if (storey + 1 === storeys) break;
    const room: Area =
      storey % 2 === 0 ? [east - hall, south, east, north] : [west, south, west + hall, north];
    const { name, opening, shapes } = (uniform(0, 1) < 0.5 ? stair : hatch)(room, floor, uniform);
    models.push({
      name: `${name}_${storey}`,
      shapes: [...shapes, ...around(whole, opening, floor + STOREY - SLAB, floor + STOREY)],
    });
  }
  const goalX = storeys % 2 === 0 ? west + INSET : east - INSET;
  return {
    models,
    start: [0, 0, FLYING_HEIGHT],
    goal: [goalX, uniform(south + 1, north - 1), height - STOREY + FLYING_HEIGHT],
    altitude: [0.5, height - 0.5],
  };
}

interface WayUp {
  readonly name: string;
  readonly opening: Area;
  readonly shapes: Shape[];
}

/** A straight flight along the north or south wall, which rises to the east or the west under an open well. */
function stair([west, south, east, north]: Area, floor: number, uniform: Uniform): WayUp {
  const width = uniform(1.6, 2.2);
  const side = uniform(0, 1) < 0.5 ? south : north - width;
  const first = uniform(west + 1.3, east - 1.3 - STEPS * TREAD);
  const isEastward = uniform(0, 1) < 0.5;
  const shapes = Array.from({ length: STEPS }, (_, step) => {
    const top = floor + (STOREY * (isEastward ? step + 1 : STEPS - step)) / STEPS;
    return solid([first + step * TREAD, side, first + (step + 1) * TREAD, side + width], floor, top);
  });
  return { name: "stair", opening: [first, side, first + STEPS * TREAD, side + width], shapes };
}

function hatch([west, south, east, north]: Area, _: number, uniform: Uniform): WayUp {
  const [length, width] = [uniform(2.6, 3.6), uniform(1.8, 2.6)];
  const [x, y] = [uniform(west + 1.5, east - 1.5 - length), uniform(south + 0.5, north - 0.5 - width)];
  return { name: "hatch", opening: [x, y, x + length, y + width], shapes: [] };
}

function corridor([west, south, east, north]: Area, floor: number, uniform: Uniform): Shape[] {
  const width = uniform(1.2, 1.6);
  const side = uniform(south + 2.2, north - 2.2 - width + 0.01);
  const ceiling = floor + STOREY - SLAB;
  return [
    solid([west, south, east, side], floor, ceiling),
    solid([west, side + width, east, north], floor, ceiling),
    solid([west, side, east, side + width], floor + DOOR_HEIGHT, ceiling),
  ];
}

/** An area with a hole in it. */
function around([west, south, east, north]: Area, hole: Area, bottom: number, top: number): Shape[] {
  const pieces: Area[] = [
    [west, south, hole[0], north],
    [hole[2], south, east, north],
    [hole[0], south, hole[2], hole[1]],
    [hole[0], hole[3], hole[2], north],
  ];
  return pieces.filter((piece) => piece[3] - piece[1] > 1e-6).map((piece) => solid(piece, bottom, top));
}

function solid([west, south, east, north]: Area, bottom: number, top: number): Shape {
  return block([west, south, bottom], [east, north, top]);
}
