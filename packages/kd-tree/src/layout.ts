const MAGIC = 0x4b445452;
const VERSION = 1;
const HEADER_BYTES = 24;

/** Views of a tree's one buffer. Nodes are in depth-first order, so a left child follows its parent. */
export interface Layout {
  readonly buffer: ArrayBufferLike;
  /** Nodes on the longest way from the root to a leaf. */
  readonly depth: number;
  /** x, y and z of each point, leaf by leaf. */
  readonly points: Float64Array;
  /** Each node's tight box: the least x, y and z, then the greatest. */
  readonly boxes: Float64Array;
  /** Where each point was in the input. */
  readonly ids: Int32Array;
  /** Two numbers a node: a leaf's first point and its count, or a branch's right child and 0. */
  readonly links: Int32Array;
}

export function allocate(size: number, nodes: number, depth: number): Layout {
  const buffer = new ArrayBuffer(byteLength(size, nodes));
  new Int32Array(buffer).set([MAGIC, VERSION, size, nodes, depth]);
  return view(buffer);
}

export function view(buffer: ArrayBufferLike): Layout {
  const header = buffer.byteLength < HEADER_BYTES ? [] : new Int32Array(buffer, 0, HEADER_BYTES / 4);
  const [magic, version, size, nodes, depth] = header;
  if (magic !== MAGIC) throw new RangeError("The buffer does not hold a k-d tree.");
  if (version !== VERSION)
    throw new RangeError(`The k-d tree has format version ${version}, not ${VERSION}.`);
  if (buffer.byteLength < byteLength(size, nodes)) {
    throw new RangeError(`The k-d tree needs ${byteLength(size, nodes)} bytes, not ${buffer.byteLength}.`);
  }
  const points = new Float64Array(buffer, HEADER_BYTES, 3 * size);
  const boxes = new Float64Array(buffer, points.byteOffset + points.byteLength, 6 * nodes);
  const ids = new Int32Array(buffer, boxes.byteOffset + boxes.byteLength, size);
  const links = new Int32Array(buffer, ids.byteOffset + ids.byteLength, 2 * nodes);
  return { buffer, depth, points, boxes, ids, links };
}

function byteLength(size: number, nodes: number): number {
  return HEADER_BYTES + size * (3 * 8 + 4) + nodes * (6 * 8 + 2 * 4);
}
