import { dot, subtract, type Vec3 } from "@goshawk/geometry";
import { World } from "@goshawk/world";

const BORDER = 2;
const ROUND_STEPS = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];
/** A cell is halved until its pieces are this small, or this many times. */
const FINEST_HALF_SIDE = 0.03;
const MOST_HALVINGS = 4;

export interface Area {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

export interface Mark {
  readonly name: "Start" | "Goal";
  readonly point: Vec3;
}

/** A level cut through a world. Cell (column, row) is centred on x = (west + column)·cell, y = (north − row)·cell. */
export interface Plan {
  readonly height: number;
  readonly cell: number;
  readonly west: number;
  readonly north: number;
  readonly solid: readonly (readonly boolean[])[];
}

export function areaAround({ bounds }: World, marks: readonly Mark[]): Area {
  const known = [...(bounds ? [bounds.min, bounds.max] : []), ...marks.map(({ point }) => point)];
  const [xs, ys] = [0, 1].map((axis) => (known.length > 0 ? known.map((point) => point[axis]) : [0]));
  return {
    west: Math.min(...xs) - BORDER,
    south: Math.min(...ys) - BORDER,
    east: Math.max(...xs) + BORDER,
    north: Math.max(...ys) + BORDER,
  };
}

/** At most `cells` on a side. A cell is solid if anything touches it, so thin walls and poles show at any scale. */
export function cutPlan(world: World, area: Area, height: number, cells: number, time: number = 0): Plan {
  const cell = roundUp(Math.max(area.east - area.west, area.north - area.south) / (cells - 2));
  const [west, south, east, north] = [area.west, area.south, area.east, area.north].map((edge) =>
    Math.round(edge / cell),
  );
  // The ground is near every cell, and would fill the plan of a large world.
  const planes = world.models.flatMap(({ shapes }) => shapes.filter((shape) => shape.kind === "plane"));
  const finite = planes.length === 0 ? world : withoutPlanes(world);
  const isSolid = (centre: Vec3): boolean =>
    planes.some(({ point, normal }) => dot(subtract(centre, point), normal) < 0) ||
    touches((point, reach) => finite.distance(point, reach, time), centre, cell / 2, MOST_HALVINGS);
  const solid = Array.from({ length: north - south + 1 }, (_, row) =>
    Array.from({ length: east - west + 1 }, (_, column) =>
      isSolid([(west + column) * cell, (north - row) * cell, height]),
    ),
  );
  return { height, cell, west, north, solid };
}

/** A length or coordinate to the millimetre, without trailing zeros. */
export function metres(value: number): string {
  return String(Number(value.toFixed(3)));
}

function withoutPlanes({ models }: World): World {
  return new World(
    models.map((model) => ({ ...model, shapes: model.shapes.filter(({ kind }) => kind !== "plane") })),
  );
}

function roundUp(length: number): number {
  const decade = 10 ** Math.floor(Math.log10(length));
  return decade * (ROUND_STEPS.find((step) => step * decade >= length) ?? 10);
}

function touches(distanceTo: World["distance"], centre: Vec3, halfSide: number, halvings: number): boolean {
  const reach = Math.SQRT2 * halfSide;
  const distance = distanceTo(centre, reach);
  if (distance >= reach) return false;
  if (distance <= 0 || halvings === 0 || halfSide <= FINEST_HALF_SIDE) return true;
  const [x, y, z] = centre;
  const shifts = [-halfSide / 2, halfSide / 2];
  return shifts.some((dx) =>
    shifts.some((dy) => touches(distanceTo, [x + dx, y + dy, z], halfSide / 2, halvings - 1)),
  );
}
