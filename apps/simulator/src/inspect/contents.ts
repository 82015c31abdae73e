import { printable } from "@goshawk/input";
import { World, type Bounds, type Model, type Shape } from "@goshawk/world";
import { metres, type Mark } from "./plan.ts";

const LISTED_MODELS = 12;
const NOUNS: Readonly<Record<Shape["kind"], readonly [one: string, many: string]>> = {
  plane: ["plane", "planes"],
  box: ["box", "boxes"],
  cylinder: ["cylinder", "cylinders"],
  sphere: ["sphere", "spheres"],
  mesh: ["triangle", "triangles"],
  voxels: ["box of voxels", "boxes of voxels"],
};

export function describeContents(world: World, listsAll: boolean): string[] {
  const { models, bounds } = world;
  const listed = listsAll ? models : models.slice(0, LISTED_MODELS);
  const boundsOf = (model: Model): Bounds | undefined =>
    (models.length === 1 ? world : new World([model])).bounds;
  const rows = listed.map((model) => [
    printable(model.name),
    countShapes(model.shapes),
    describeBounds(boundsOf(model)) + describeScript(model),
  ]);
  const [nameWidth, countWidth] = [0, 1].map((i) =>
    rows.reduce((width, row) => Math.max(width, row[i].length), 0),
  );
  const actors = models.filter(({ script }) => script !== undefined).length;
  const unlisted = models.length - listed.length;
  return [
    `Bounds:   ${describeBounds(bounds) || "none, as nothing in it is finite"}`,
    `Contents: ${counted(models.length, ["model", "models"])} with ${countShapes(models.flatMap(({ shapes }) => shapes))}`,
    ...rows.map(([name, count, extent]) =>
      `  ${name.padEnd(nameWidth)}  ${count.padEnd(countWidth)}  ${extent}`.trimEnd(),
    ),
    ...(unlisted > 0 ? [`  and ${unlisted} more, which --all lists`] : []),
    ...(actors > 0
      ? [
          `Moving:   ${counted(actors, ["actor", "actors"])}, at up to ${metres(world.topSpeed)} m/s; --time shows any moment`,
        ]
      : []),
  ];
}

export function describePoint(world: World, { name, point }: Mark, time: number): string {
  const place = `${`${name}:`.padEnd(9)} ${point.map(metres).join(",")}`;
  const nearest = world.nearestModel(point, time);
  if (nearest === undefined) return `${place} is clear`;
  const distance = world.distance(point, Infinity, time);
  return `${place} is ${distance < 0 ? "inside" : `${metres(distance)} m from`} ${printable(nearest)}`;
}

function describeScript({ script }: Model): string {
  if (script === undefined) return "";
  const seconds = metres(script.delay + script.waypoints[script.waypoints.length - 1].time);
  return script.loop ? `, in a loop of ${seconds} s` : `, moving until ${seconds} s`;
}

function describeBounds(bounds: Bounds | undefined): string {
  return (
    bounds?.min
      .map((low, axis) => `${"xyz"[axis]} ${metres(low)} to ${metres(bounds.max[axis])}`)
      .join(", ") ?? ""
  );
}

function countShapes(shapes: readonly Shape[]): string {
  const counts = Object.entries(NOUNS).flatMap(([kind, noun]) => {
    const count = shapes.reduce((sum, shape) => sum + (shape.kind === kind ? piecesOf(shape) : 0), 0);
    return count > 0 ? counted(count, noun) : [];
  });
  return counts.join(", ") || "no shapes";
}

function piecesOf(shape: Shape): number {
  if (shape.kind === "voxels") return shape.boxes.length / 6;
  return shape.kind === "mesh" ? shape.triangles.length / 9 : 1;
}

function counted(count: number, [one, many]: readonly [string, string]): string {
  return `${count} ${count === 1 ? one : many}`;
}
