import { decodeText } from "@goshawk/input";
import { MAX_PARTS, overLimit } from "../limits.ts";
import { viewOf } from "./binary.ts";
import { failAt, Lines, parseNumber, quote, type Fail } from "./text.ts";
import { TriangleList } from "./triangles.ts";

const HEADER_BYTES = 84;
const FACET_BYTES = 50;
const NORMAL_BYTES = 12;
const STRUCTURE = ["solid", "endsolid", "facet", "endfacet", "outer", "color"];

export function parseStl(bytes: Uint8Array, file: string): ArrayLike<number> {
  const facets = bytes.length < HEADER_BYTES ? undefined : viewOf(bytes).getUint32(HEADER_BYTES - 4, true);
  // Many binary files also start with "solid", but then their length or their zero bytes give them away.
  const fitsBinary = facets !== undefined && bytes.length === HEADER_BYTES + FACET_BYTES * facets;
  const start = decodeText(bytes.subarray(0, 256));
  if (!fitsBinary && /^\s*solid/i.test(start) && !start.includes("\0")) {
    return readAscii(new Lines(decodeText(bytes), file));
  }
  const fail = failAt(file);
  return readBinary(bytes, facets ?? fail("the file is truncated: it is too short for an STL header"), fail);
}

function readBinary(bytes: Uint8Array, facets: number, fail: Fail): Float64Array {
  const held = Math.floor((bytes.length - HEADER_BYTES) / FACET_BYTES);
  if (held < facets) fail(`the file is truncated or is no STL: it holds ${held} of ${facets} triangles`);
  if (held > facets) fail(`the file holds ${held} triangles but its header declares ${facets}`);
  if (facets > MAX_PARTS) fail(overLimit(MAX_PARTS, "triangles"));
  const data = viewOf(bytes);
  return new Float64Array(9 * facets).map((_, at) => {
    const facet = Math.floor(at / 9);
    const value = data.getFloat32(HEADER_BYTES + FACET_BYTES * facet + NORMAL_BYTES + 4 * (at % 9), true);
    return Number.isFinite(value) ? value : fail(`triangle ${facet + 1} has the coordinate ${value}`);
  });
}

function readAscii(lines: Lines): number[] {
  const triangles = new TriangleList();
  let corners: number[] = [];
  let keyword = "";
  for (let words = lines.next(); words !== undefined; words = lines.next()) {
    keyword = words[0].toLowerCase();
    if (keyword === "vertex") {
      if (words.length !== 4) lines.fail(`a vertex needs 3 numbers but has ${words.length - 1}`);
      corners.push(...words.slice(1).map((word) => parseNumber(word, lines.fail)));
    } else if (keyword === "endloop") {
      if (corners.length !== 9) lines.fail(`a facet needs 3 vertices but has ${corners.length / 3}`);
      triangles.addTriangles(corners, lines.fail);
      corners = [];
    } else if (!STRUCTURE.includes(keyword)) {
      lines.fail(`${quote(words[0])} does not belong in an STL file`);
    }
  }
  if (keyword !== "endsolid" || corners.length > 0) lines.fail("the file is truncated: its solid never ends");
  return triangles.coordinates;
}
