import { MAX_CORNERS, MAX_PARTS, MAX_POINTS, overLimit } from "../limits.ts";
import { NUMBER_TYPES, splitHeader, viewOf, type NumberType } from "./binary.ts";
import { failAt, parseCount, parseMeasurement, quote, type Fail, type Lines } from "./text.ts";
import { TriangleList } from "./triangles.ts";

const TYPE_CODES = new Map(
  Object.entries({
    ...{
      char: "I1",
      uchar: "U1",
      short: "I2",
      ushort: "U2",
      int: "I4",
      uint: "U4",
      float: "F4",
      double: "F8",
    },
    ...{
      int8: "I1",
      uint8: "U1",
      int16: "I2",
      uint16: "U2",
      int32: "I4",
      uint32: "U4",
      float32: "F4",
      float64: "F8",
    },
  }),
);
const AXES = ["x", "y", "z"];
const CORNER_LISTS = ["vertex_indices", "vertex_index"];
const TRUNCATED = "the file is truncated: it holds less than its header declares";

interface Property {
  readonly name: string;
  readonly type: NumberType;
  /** The type of its length, if it is a list. */
  readonly lengthType?: NumberType;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

/** The values after the header, in order. */
interface Values {
  next(type: NumberType): number;
  readonly fail: Fail;
}

/** A file with faces is a mesh; one without is a cloud, and has no triangles. */
export function parsePly(bytes: Uint8Array, file: string): { points: Float64Array; triangles: number[] } {
  const { lines, body } = splitHeader(bytes, file, /^format[ \t]+binary[^]*?^end_header[ \t]*\r?\n/m);
  const { format, elements } = readHeader(lines);
  const values =
    format === "ascii"
      ? asciiValues(lines)
      : binaryValues(body, format === "binary_little_endian", failAt(file));
  let points: Float64Array = new Float64Array();
  let faces: number[][] = [];
  for (const element of elements) {
    if (element.name === "vertex") points = readVertices(element, values);
    else if (element.name === "face") faces = readFaces(element, values);
    else if (element.name === "tristrips") values.fail("triangle strips are not supported; export faces");
    else if (element.properties.length > 0) skip(element, values);
  }
  const triangles = new TriangleList();
  faces.forEach((corners, face) =>
    triangles.addPolygon(points, corners, (cause) => failAt(file)(`face ${face + 1} ${cause}`)),
  );
  return { points, triangles: triangles.coordinates };
}

function readHeader(lines: Lines): { format: string; elements: Element[] } {
  if (lines.next()?.[0] !== "ply") lines.fail('a PLY file starts with "ply"');
  const elements: Element[] = [];
  let format = "";
  for (;;) {
    const [key, ...words] = lines.next() ?? lines.fail("the file is truncated: its header has no end_header");
    if (key === "end_header") break;
    if (key === "format") format = words.join(" ").replace(/ 1\.0$/, "");
    if (key === "element")
      elements.push({ name: words[0], count: parseCount(words[1] ?? "", lines.fail), properties: [] });
    if (key !== "property") continue;
    (elements.at(-1) ?? lines.fail("a property comes before any element")).properties.push(
      readProperty(words, lines.fail),
    );
  }
  if (/^(ascii|binary_(little|big)_endian)$/.test(format)) return { format, elements };
  return lines.fail(
    `the format is ${quote(format)}; it must be ascii, binary_little_endian or binary_big_endian`,
  );
}

function readProperty(words: readonly string[], fail: Fail): Property {
  const typeOf = (name = ""): NumberType =>
    NUMBER_TYPES.get(TYPE_CODES.get(name) ?? "") ?? fail(`${quote(name)} is no PLY type`);
  if (words[0] !== "list") return { type: typeOf(words[0]), name: words[1] };
  return { lengthType: typeOf(words[1]), type: typeOf(words[2]), name: words[3] };
}

function asciiValues(lines: Lines): Values {
  let words: string[] = [];
  let at = 0;
  const next = (): number => {
    if (at === words.length) [words, at] = [lines.next() ?? lines.fail(TRUNCATED), 0];
    return parseMeasurement(words[at++], lines.fail);
  };
  return { next, fail: lines.fail };
}

function binaryValues(body: Uint8Array, littleEndian: boolean, fail: Fail): Values {
  const data = viewOf(body);
  let at = 0;
  const next = (type: NumberType): number => {
    at += type.size;
    return at <= body.length ? type.read(data, at - type.size, littleEndian) : fail(TRUNCATED);
  };
  return { next, fail };
}

function readVertices({ count, properties }: Element, values: Values): Float64Array {
  if (count > MAX_POINTS) values.fail(overLimit(MAX_POINTS, "points"));
  const axes = properties.map(({ name, lengthType }) => (lengthType ? -1 : AXES.indexOf(name)));
  AXES.forEach((name, axis) => axes.includes(axis) || values.fail(`its vertices have no property ${name}`));
  const points = new Float64Array(3 * count);
  for (let point = 0; point < count; point++) {
    properties.forEach((property, i) => {
      if (axes[i] < 0) readList(property, values);
      else points[3 * point + axes[i]] = values.next(property.type);
    });
  }
  return points;
}

function readFaces({ count, properties }: Element, values: Values): number[][] {
  if (count > MAX_PARTS) values.fail(overLimit(MAX_PARTS, "faces"));
  const corners = properties.findIndex(({ name }) => CORNER_LISTS.includes(name));
  if (count > 0 && corners < 0) values.fail("its faces have no property vertex_indices");
  return Array.from(
    { length: count },
    () => properties.map((property) => readList(property, values))[corners],
  );
}

function skip({ count, properties }: Element, values: Values): void {
  for (let row = 0; row < count; row++) for (const property of properties) readList(property, values);
}

/** A plain property reads as a list of one. */
function readList({ type, lengthType }: Property, values: Values): number[] {
  const length = lengthType === undefined ? 1 : values.next(lengthType);
  if (!(Number.isInteger(length) && length >= 0 && length <= MAX_CORNERS)) {
    values.fail(`a list has the length ${length}; it must be from 0 to ${MAX_CORNERS}`);
  }
  const list: number[] = [];
  while (list.length < length) list.push(values.next(type));
  return list;
}
