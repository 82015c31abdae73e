import { build, LEAF_SIZE } from "./build.ts";
import { view, type Layout } from "./layout.ts";

/** A static 3-D k-d tree in one flat buffer. Queries are exact, and include points at exactly the limit. */
export class KdTree {
  private layout: Layout;
  /** Subtrees put aside during a query, and their squared distances. */
  private pending: Int32Array;
  private pendingDistances: Float64Array;
  /** The query's x, y and z, then the least squared distance so far. */
  private readonly query = new Float64Array(4);

  /** Copies the points, given as x, y, z, x, y, z, … Throws a RangeError if one is not finite. */
  constructor(points: Float32Array | Float64Array) {
    this.layout = build(points);
    this.pending = new Int32Array(this.layout.depth);
    this.pendingDistances = new Float64Array(this.layout.depth);
  }

  /** Opens the `buffer` of another tree without copying it. Queries never write to it. */
  static from(buffer: ArrayBufferLike): KdTree {
    const tree = new KdTree(new Float64Array(0));
    tree.layout = view(buffer);
    tree.pending = new Int32Array(tree.layout.depth);
    tree.pendingDistances = new Float64Array(tree.layout.depth);
    return tree;
  }

  get buffer(): ArrayBufferLike {
    return this.layout.buffer;
  }

  get size(): number {
    return this.layout.ids.length;
  }

  /** The input index of a nearest point, or −1 if none is within `maxDistance`. */
  nearest(x: number, y: number, z: number, maxDistance = Infinity): number {
    this.begin(x, y, z, maxDistance);
    const slot = this.findNearest();
    return slot < 0 ? -1 : this.layout.ids[slot];
  }

  /** The distance to the nearest point, or `maxDistance` if that is less. */
  nearestDistance(x: number, y: number, z: number, maxDistance = Infinity): number {
    this.begin(x, y, z, maxDistance);
    return this.findNearest() < 0 ? maxDistance : Math.sqrt(this.query[3]);
  }

  /** The input indices of all points within `radius`, in no particular order. */
  within(x: number, y: number, z: number, radius: number): number[] {
    this.begin(x, y, z, radius);
    const { pending, query } = this;
    const { ids, links } = this.layout;
    const found: number[] = [];
    pending[0] = 0;
    for (let count = this.size > 0 ? 1 : 0; count > 0;) {
      const node = pending[--count];
      if (this.squaredDistanceToBox(node) > query[3]) continue;
      const link = links[2 * node];
      const end = link + links[2 * node + 1];
      for (let slot = link; slot < end; slot++) {
        if (this.squaredDistanceToPoint(slot) <= query[3]) found.push(ids[slot]);
      }
      if (end > link) continue;
      pending[count++] = link;
      pending[count++] = node + 1;
    }
    return found;
  }

  private begin(x: number, y: number, z: number, limit: number): void {
    if (!Number.isFinite(x + y + z)) throw new RangeError(`The query point ${x}, ${y}, ${z} is not finite.`);
    if (!(limit >= 0)) throw new RangeError(`The distance must be at least 0, not ${limit}.`);
    // A transferred buffer looks empty, and "nothing nearby" would be a dangerous answer.
    if (this.size === 0 && this.layout.depth > 0) throw new Error("The tree's buffer has been transferred.");
    const { query } = this;
    query[0] = x;
    query[1] = y;
    query[2] = z;
    query[3] = limit * limit;
  }

  /** Descends into the nearer child first, so that most of what is put aside is never opened. */
  private findNearest(): number {
    const { pending, pendingDistances, query } = this;
    const { links } = this.layout;
    let best = -1;
    pending[0] = 0;
    pendingDistances[0] = 0;
    for (let count = this.size > 0 ? 1 : 0; count > 0;) {
      let node = pending[--count];
      let distance = pendingDistances[count];
      while (distance <= query[3] && links[2 * node + 1] === 0) {
        const right = links[2 * node];
        const toLeft = this.squaredDistanceToBox(node + 1);
        const toRight = this.squaredDistanceToBox(right);
        const leftFirst = toLeft <= toRight;
        pending[count] = leftFirst ? right : node + 1;
        pendingDistances[count++] = leftFirst ? toRight : toLeft;
        node = leftFirst ? node + 1 : right;
        distance = leftFirst ? toLeft : toRight;
      }
      if (distance <= query[3]) best = this.scanLeaf(node, best);
    }
    return best;
  }

  private scanLeaf(node: number, best: number): number {
    const { query } = this;
    const { links, points } = this.layout;
    const first = links[2 * node];
    const count = links[2 * node + 1];
    const end = first + (count > LEAF_SIZE && this.isOnePlace(node) ? 1 : count);
    const x = query[0];
    const y = query[1];
    const z = query[2];
    let least = query[3];
    let nearest = best;
    for (let slot = first; slot < end; slot++) {
      const dx = points[3 * slot] - x;
      const dy = points[3 * slot + 1] - y;
      const dz = points[3 * slot + 2] - z;
      const distance = dx * dx + dy * dy + dz * dz;
      if (distance > least) continue;
      least = distance;
      nearest = slot;
    }
    query[3] = least;
    return nearest;
  }

  private isOnePlace(node: number): boolean {
    const { boxes } = this.layout;
    const at = 6 * node;
    return boxes[at] === boxes[at + 3] && boxes[at + 1] === boxes[at + 4] && boxes[at + 2] === boxes[at + 5];
  }

  private squaredDistanceToPoint(slot: number): number {
    const { query } = this;
    const { points } = this.layout;
    const dx = points[3 * slot] - query[0];
    const dy = points[3 * slot + 1] - query[1];
    const dz = points[3 * slot + 2] - query[2];
    return dx * dx + dy * dy + dz * dz;
  }

  private squaredDistanceToBox(node: number): number {
    const { query } = this;
    const { boxes } = this.layout;
    const at = 6 * node;
    const dx = positivePart(boxes[at] - query[0]) + positivePart(query[0] - boxes[at + 3]);
    const dy = positivePart(boxes[at + 1] - query[1]) + positivePart(query[1] - boxes[at + 4]);
    const dz = positivePart(boxes[at + 2] - query[2]) + positivePart(query[2] - boxes[at + 5]);
    return dx * dx + dy * dy + dz * dz;
  }
}

/** max(value, 0) without a branch to mispredict. */
function positivePart(value: number): number {
  return (value + Math.abs(value)) * 0.5;
}
