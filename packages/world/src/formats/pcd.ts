import { MAX_DATA_BYTES, MAX_POINTS, overLimit } from "../limits.ts";
import { NUMBER_TYPES, splitHeader, viewOf, type NumberType } from "./binary.ts";
import { unpackLzf } from "./lzf.ts";
import { failAt, parseCount, parseMeasurement, quote, type Fail, type Lines } from "./text.ts";

const KEYS = [
  "VERSION",
  "FIELDS",
  "COLUMNS",
  "SIZE",
  "TYPE",
  "COUNT",
  "WIDTH",
  "HEIGHT",
  "VIEWPOINT",
  "POINTS",
  "DATA",
];

/** Where one coordinate stands within a point. */
interface Coordinate {
  readonly type: NumberType;
  readonly word: number;
  readonly byte: number;
}

interface Layout {
  readonly points: number;
  readonly coordinates: readonly Coordinate[];
  readonly wordsPerPoint: number;
  readonly bytesPerPoint: number;
}

/** x, y and z of each point of a Point Cloud Library file. As in PCL, the viewpoint does not move them. */
export function parsePcd(bytes: Uint8Array, file: string): Float64Array {
  const { lines, body } = splitHeader(bytes, file, /^DATA[ \t]+binary\w*[ \t]*\r?\n/m);
  const fail = failAt(file);
  const header = readHeader(lines);
  const layout = layoutOf(header, fail);
  const storage = header.get("DATA")?.[0] ?? "";
  if (storage === "ascii") return readAscii(lines, layout);
  if (storage === "binary") return readBinary(body, layout, "by point", fail);
  if (storage === "binary_compressed")
    return readBinary(unpack(body, layout, fail), layout, "by field", fail);
  return lines.fail(`DATA is ${quote(storage)}; it must be ascii, binary or binary_compressed`);
}

function readHeader(lines: Lines): Map<string, string[]> {
  const header = new Map<string, string[]>();
  while (!header.has("DATA")) {
    const [key, ...values] =
      lines.next() ?? lines.fail("the file is truncated: its PCD header has no DATA line");
    if (KEYS.includes(key)) header.set(key, values);
    else if (!key.startsWith("#")) lines.fail(`${quote(key)} does not belong in a PCD header`);
  }
  return header;
}

function layoutOf(header: ReadonlyMap<string, string[]>, fail: Fail): Layout {
  const fields = header.get("FIELDS") ?? header.get("COLUMNS") ?? [];
  const perField = (key: string, otherwise: string): string[] => {
    const values = header.get(key) ?? fields.map(() => otherwise);
    return values.length === fields.length
      ? values
      : fail(`${key} has ${values.length} values for ${fields.length} FIELDS`);
  };
  const count = (key: string, word: string): number => parseCount(word, (cause) => fail(`${key}: ${cause}`));
  const sizes = perField("SIZE", "4").map((word) => count("SIZE", word));
  const counts = perField("COUNT", "1").map((word) => count("COUNT", word));
  const wordsBefore = (field: number): number =>
    counts.slice(0, field).reduce((sum, words) => sum + words, 0);
  const bytesBefore = (field: number): number =>
    counts.slice(0, field).reduce((sum, words, i) => sum + words * sizes[i], 0);
  const coordinates = ["x", "y", "z"].map((name) => {
    const field = fields.indexOf(name);
    if (field < 0 || counts[field] !== 1) fail(`FIELDS must hold one ${name} for each point`);
    const code = `${perField("TYPE", "F")[field]}${sizes[field]}`;
    const type =
      NUMBER_TYPES.get(code) ?? fail(`the TYPE and SIZE of ${name}, ${quote(code)}, are not supported`);
    return { type, word: wordsBefore(field), byte: bytesBefore(field) };
  });
  const stated = (key: string, otherwise = ""): number => count(key, header.get(key)?.[0] ?? otherwise);
  const points = header.has("POINTS") ? stated("POINTS") : stated("WIDTH") * stated("HEIGHT", "1");
  if (points > MAX_POINTS) fail(overLimit(MAX_POINTS, "points"));
  return {
    points,
    coordinates,
    wordsPerPoint: wordsBefore(fields.length),
    bytesPerPoint: bytesBefore(fields.length),
  };
}

function readAscii(lines: Lines, { points, coordinates, wordsPerPoint }: Layout): Float64Array {
  const values = new Float64Array(3 * points);
  for (let point = 0; point < points; point++) {
    const words = lines.next() ?? lines.fail(`the file is truncated: it holds ${point} of ${points} points`);
    if (words.length !== wordsPerPoint)
      lines.fail(`a point needs ${wordsPerPoint} values but has ${words.length}`);
    coordinates.forEach(
      ({ word }, axis) => (values[3 * point + axis] = parseMeasurement(words[word], lines.fail)),
    );
  }
  return lines.next() === undefined
    ? values
    : lines.fail(`there are more points than the ${points} of the header`);
}

function readBinary(
  body: Uint8Array,
  layout: Layout,
  order: "by point" | "by field",
  fail: Fail,
): Float64Array {
  const { points, bytesPerPoint } = layout;
  const held = Math.floor(body.length / bytesPerPoint);
  if (held < points) fail(`the file is truncated: it holds ${held} of ${points} points`);
  const data = viewOf(body);
  const values = new Float64Array(3 * points);
  layout.coordinates.forEach(({ type, byte }, axis) => {
    const [start, stride] = order === "by point" ? [byte, bytesPerPoint] : [byte * points, type.size];
    for (let point = 0; point < points; point++)
      values[3 * point + axis] = type.read(data, start + point * stride, true);
  });
  return values;
}

function unpack(body: Uint8Array, { points, bytesPerPoint }: Layout, fail: Fail): Uint8Array {
  const data = viewOf(body);
  if (body.length < 8 || body.length < 8 + data.getUint32(0, true))
    fail("the file is truncated within its compressed data");
  const size = data.getUint32(4, true);
  if (size > MAX_DATA_BYTES) fail(overLimit(MAX_DATA_BYTES, "bytes when unpacked"));
  if (size !== points * bytesPerPoint)
    fail(`the data unpacks to ${size} bytes, but the header needs ${points * bytesPerPoint}`);
  return unpackLzf(body.subarray(8, 8 + data.getUint32(0, true)), size, fail);
}
