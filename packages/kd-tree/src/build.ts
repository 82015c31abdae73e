import { bound, type Coordinates } from "./bounds.ts";
import { allocate, type Layout } from "./layout.ts";
import { MortonOrder } from "./morton-order.ts";

/** Only points that cannot be told apart make a larger leaf. */
export const LEAF_SIZE = 32;

export function build(points: Coordinates): Layout {
  if (points.length % 3 !== 0)
    throw new RangeError(`Coordinates come in threes, but there are ${points.length}.`);
  const size = points.length / 3;
  if (size === 0) return allocate(0, 0, 0);
  const order = new MortonOrder(points);
  order.sort(0, size);
  const links: number[] = [];
  const depth = divide(order, 0, size, links);
  const layout = allocate(size, links.length / 2, depth);
  layout.links.set(links);
  layout.ids.set(order.ids);
  for (let node = links.length / 2 - 1; node >= 0; node--) {
    if (links[2 * node + 1] > 0) fillLeaf(layout, node, points);
    else boundChildren(layout, node);
  }
  return layout;
}

/** Appends the subtree over [from, to) to `links`, and returns its depth. */
function divide(order: MortonOrder, from: number, to: number, links: number[]): number {
  const { codes } = order;
  // A crowded cell gets a finer grid of its own, so that one far outlier cannot flatten the tree.
  if (to - from > LEAF_SIZE && codes[from] === codes[to - 1]) order.sort(from, to);
  if (to - from <= LEAF_SIZE || codes[from] === codes[to - 1]) {
    links.push(from, to - from);
    return 1;
  }
  const middle = order.split(from, to);
  const link = links.push(0, 0) - 2;
  const leftDepth = divide(order, from, middle, links);
  links[link] = links.length / 2;
  return 1 + Math.max(leftDepth, divide(order, middle, to, links));
}

function fillLeaf({ points, boxes, ids, links }: Layout, node: number, source: Coordinates): void {
  const from = links[2 * node];
  const to = from + links[2 * node + 1];
  bound(source, ids, from, to, boxes, 6 * node);
  for (let i = from; i < to; i++) {
    const first = 3 * ids[i];
    points[3 * i] = source[first];
    points[3 * i + 1] = source[first + 1];
    points[3 * i + 2] = source[first + 2];
  }
}

function boundChildren({ boxes, links }: Layout, node: number): void {
  const box = 6 * node;
  const left = box + 6;
  const right = 6 * links[2 * node];
  for (let i = 0; i < 3; i++) boxes[box + i] = Math.min(boxes[left + i], boxes[right + i]);
  for (let i = 3; i < 6; i++) boxes[box + i] = Math.max(boxes[left + i], boxes[right + i]);
}
