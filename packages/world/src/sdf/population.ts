import { add, rotate, scale, subtract, type Vec3 } from "@goshawk/geometry";
import { parseCount, quote } from "../formats/text.ts";
import type { XmlElement } from "../formats/xml.ts";
import { seededUniform, type Uniform } from "../generate/parts.ts";
import { overLimit } from "../limits.ts";
import { readLength, readPose, readSize, readVector } from "./values.ts";

const MAX_COPIES = 100_000;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const LINEAR = ["linear-x", "linear-y", "linear-z"];

/** Places within a region, measured from a corner that lies `back` behind the population's position. */
interface Spread {
  readonly back: Vec3;
  readonly offsets: readonly Vec3[];
}

/** The models that a `<population>` stands for, named as Gazebo names them. None if `siblings` hold them already. */
export function copiesOf(
  population: XmlElement,
  siblings: readonly XmlElement[],
  warn: (message: string) => void,
): XmlElement[] {
  const model = population.child("model") ?? population.fail("has no <model>");
  const nameOf = (copy: number): string => `${model.attributes.name ?? "model"}_clone_${copy}`;
  if (siblings.some(({ attributes }) => attributes.name === nameOf(0))) return [];
  const type = population.child("distribution")?.childText("type") ?? "random";
  const { back, offsets } = type === "grid" ? grid(population) : inRegion(population, type);
  if (type === "random" || type === "uniform") {
    warn(
      `${population.place}: Gazebo places a ${type} <population> anew each run, so its places here are others; save the world from Gazebo to keep them`,
    );
  }
  const { position, orientation } = readPose(population.child("pose"));
  const parts = model.children.filter(({ tag }) => tag !== "pose");
  return offsets.map((offset, copy) => {
    const pose = population.make("pose");
    // Gazebo turns the region about its corner, and leaves each copy unturned.
    pose.text = `${add(subtract(position, back), rotate(orientation, offset)).join(" ")} 0 0 0`;
    return model.make("model", [pose, ...parts], { name: nameOf(copy) });
  });
}

function grid(population: XmlElement): Spread {
  const distribution = population.child("distribution");
  const [rows, columns] = ["rows", "cols"].map((tag) => readCount(distribution?.child(tag)));
  const [x, y] = readVector(distribution, "step", [0.5, 0.5, 0]);
  return {
    back: [(x * (columns - 1)) / 2, (y * (rows - 1)) / 2, 0],
    offsets: each(population, rows * columns, (i) => [x * (i % columns), y * Math.floor(i / columns), 0]),
  };
}

function inRegion(population: XmlElement, type: string): Spread {
  const count = readCount(population.child("model_count"));
  const [box, cylinder] = [population.child("box"), population.child("cylinder")];
  const name = population.attributes.name ?? "";
  const draw = seededUniform([...name].reduce((seed, letter) => (31 * seed + letter.charCodeAt(0)) >>> 0, 0));
  if (box !== undefined && ["random", "uniform", ...LINEAR].includes(type)) {
    const size = readSize(box, "size");
    return { back: scale(size, 0.5), offsets: each(population, count, inBox(size, type, count, draw)) };
  }
  if (cylinder === undefined || (type !== "random" && type !== "uniform"))
    return population.fail(`has no <box> or <cylinder> that suits the distribution ${quote(type)}`);
  const [radius, length] = ["radius", "length"].map((tag) => readLength(cylinder, tag, 1));
  const offsets = each(population, count, (i) => {
    const [angle, reach, z] =
      type === "random"
        ? [draw(0, 2 * Math.PI), draw(0, radius), draw(0, length)]
        : [i * GOLDEN_ANGLE, radius * Math.sqrt((i + 0.5) / count), length / 2];
    return [reach * Math.cos(angle), reach * Math.sin(angle), z];
  });
  return { back: [0, 0, 0], offsets };
}

function inBox([x, y, z]: Vec3, type: string, count: number, draw: Uniform): (copy: number) => Vec3 {
  if (type === "random") return () => [draw(0, x), draw(0, y), draw(0, z)];
  if (type === "uniform") {
    const columns = Math.min(Math.max(Math.round(Math.sqrt((count * x) / y)) || 1, 1), count);
    const rows = Math.ceil(count / columns);
    return (i) => [
      (x * ((i % columns) + 0.5)) / columns,
      (y * (Math.floor(i / columns) + 0.5)) / rows,
      z / 2,
    ];
  }
  return (i) => {
    const share = (axis: number): number => (type === LINEAR[axis] ? i / count : 0.5);
    return [x * share(0), y * share(1), z * share(2)];
  };
}

function each(population: XmlElement, count: number, place: (copy: number) => Vec3): Vec3[] {
  if (count > MAX_COPIES) population.fail(overLimit(MAX_COPIES, "copies"));
  return Array.from({ length: count }, (_, copy) => place(copy));
}

function readCount(element: XmlElement | undefined): number {
  return element ? parseCount(element.text.trim(), (cause) => element.fail(`is invalid: ${cause}`)) : 1;
}
