import type { ShapeOf } from "../shapes.ts";
import { splitHeader } from "./binary.ts";
import { failAt, parseCount, parseNumber, type Fail, type Lines } from "./text.ts";
import { VoxelSet } from "./voxel-set.ts";

const SIGNATURE = "# Octomap OcTree binary file";
/** Cells along the root's side. It is centred on the origin. */
const ROOT_SIDE = 2 ** 16;
/** What the two bits of a child say of it. */
const [UNKNOWN, OCCUPIED, DIVIDED] = [0, 2, 3];

/** The occupied leaves of an OctoMap .bt file. Free and unknown space are both empty. */
export function parseOctomap(bytes: Uint8Array, file: string): ShapeOf<"voxels"> {
  const { lines, body } = splitHeader(bytes, file, /^data[ \t]*\r?\n/m);
  const { resolution, size } = readHeader(lines);
  const fail = failAt(file);
  const cells = new VoxelSet(fail);
  const nodes = size === 0 ? 0 : readTree(body, cells, fail);
  if (nodes !== size) fail(`the tree has ${nodes} nodes but its header declares ${size}`);
  const boxes = cells.merge();
  if (boxes.length === 0) fail("holds no occupied voxel");
  return { kind: "voxels", origin: [0, 0, 0], resolution, boxes };
}

function readHeader(lines: Lines): { resolution: number; size: number } {
  if (!lines.next()?.join(" ").startsWith(SIGNATURE)) {
    lines.fail(`a .bt file starts with "${SIGNATURE}"; OctoMap's convert_octree makes one from other kinds`);
  }
  let resolution = 0;
  let size: number | undefined;
  for (;;) {
    const [key, value = ""] =
      lines.next() ?? lines.fail("the file is truncated: its header has no data line");
    if (key === "data") break;
    if (key === "res") resolution = parseNumber(value, lines.fail);
    if (key === "size") size = parseCount(value, lines.fail);
  }
  return resolution > 0 && size !== undefined
    ? { resolution, size }
    : lines.fail("the header needs a size and a positive res");
}

/** Each divided node is two bytes, followed by its divided children, depth first. Returns the number of nodes. */
function readTree(body: Uint8Array, cells: VoxelSet, fail: Fail): number {
  let at = 0;
  let nodes = 1;
  const readNode = (x: number, y: number, z: number, side: number): void => {
    if (at + 2 > body.length) fail("the file is truncated within its tree");
    if (side === 1) fail("the tree is corrupt: it is more than 16 levels deep");
    const children = body[at++] | (body[at++] << 8);
    const half = side / 2;
    for (let child = 0; child < 8; child++) {
      const state = (children >> (2 * child)) & 3;
      if (state === UNKNOWN) continue;
      nodes++;
      const childX = x + (child & 1 ? half : 0);
      const childY = y + (child & 2 ? half : 0);
      const childZ = z + (child & 4 ? half : 0);
      if (state === OCCUPIED) cells.add(childX, childY, childZ, half);
      else if (state === DIVIDED) readNode(childX, childY, childZ, half);
    }
  };
  readNode(-ROOT_SIDE / 2, -ROOT_SIDE / 2, -ROOT_SIDE / 2, ROOT_SIDE);
  return nodes;
}
