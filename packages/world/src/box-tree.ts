/** Below this depth ranges are halved, so that no spread of boxes can make the tree deep. */
const SPATIAL_LEVELS = 48;

/** Chooses the plane that divides a range of boxes. `pivot` is twice its coordinate. */
type Split = (
  boxes: Float64Array,
  order: Uint32Array,
  start: number,
  end: number,
) => { axis: number; pivot: number };

/** A bounding-volume hierarchy. Nodes below `leaves` are the given boxes, in their order. */
export class BoxTree {
  /** Low x, y, z and high x, y, z of each node. */
  readonly boxes: Float64Array;
  /** Undefined if there are no leaves. */
  readonly root: number | undefined;
  /** Two for each node from `leaves` on. */
  readonly children: Uint32Array;
  private nextNode: number;

  constructor(
    readonly leaves: number,
    writeLeaves: (boxes: Float64Array) => void,
    private readonly split: Split = middleSplit,
  ) {
    this.boxes = new Float64Array(12 * leaves);
    this.children = new Uint32Array(2 * leaves);
    this.nextNode = leaves;
    writeLeaves(this.boxes);
    const order = new Uint32Array(leaves).map((_, leaf) => leaf);
    this.root = leaves === 0 ? undefined : this.build(order, 0, leaves, 0);
  }

  child(node: number, side: number): number {
    return this.children[2 * (node - this.leaves) + side];
  }

  /** Zero inside the node's box. */
  squaredDistance(node: number, point: Float64Array): number {
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) {
      const below = this.boxes[6 * node + axis] - point[axis];
      const above = point[axis] - this.boxes[6 * node + 3 + axis];
      if (below > 0) sum += below * below;
      else if (above > 0) sum += above * above;
    }
    return sum;
  }

  /** Which of the node's two children is nearer to the point. */
  nearerSide(node: number, point: Float64Array): number {
    const first = this.squaredDistance(this.child(node, 0), point);
    return first <= this.squaredDistance(this.child(node, 1), point) ? 0 : 1;
  }

  private build(order: Uint32Array, start: number, end: number, level: number): number {
    if (end - start === 1) return order[start];
    let middle = level < SPATIAL_LEVELS && end - start > 2 ? this.partition(order, start, end) : start;
    if (middle === start || middle === end) middle = (start + end) >>> 1;
    const first = this.build(order, start, middle, level + 1);
    const second = this.build(order, middle, end, level + 1);
    const { boxes, children } = this;
    const node = this.nextNode++;
    children[2 * (node - this.leaves)] = first;
    children[2 * (node - this.leaves) + 1] = second;
    for (let low = 0, high = 3; low < 3; low++, high++) {
      boxes[6 * node + low] = Math.min(boxes[6 * first + low], boxes[6 * second + low]);
      boxes[6 * node + high] = Math.max(boxes[6 * first + high], boxes[6 * second + high]);
    }
    return node;
  }

  private partition(order: Uint32Array, start: number, end: number): number {
    const { boxes } = this;
    const { axis, pivot } = this.split(boxes, order, start, end);
    let middle = start;
    for (let i = start; i < end; i++) {
      const leaf = order[i];
      if (boxes[6 * leaf + axis] + boxes[6 * leaf + 3 + axis] >= pivot) continue;
      order[i] = order[middle];
      order[middle++] = leaf;
    }
    return middle;
  }
}

/** At the middle of the axis along which the range's centres spread most. It is quick to build. */
function middleSplit(boxes: Float64Array, order: Uint32Array, start: number, end: number): ReturnType<Split> {
  let widest = 0;
  let spread = 0;
  let pivot = 0;
  // A sample finds the spread of a long range well enough.
  const stride = 1 + ((end - start) >>> 6);
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = start; i < end; i += stride) {
      const centre = boxes[6 * order[i] + axis] + boxes[6 * order[i] + 3 + axis];
      if (centre < low) low = centre;
      if (centre > high) high = centre;
    }
    if (high - low <= spread) continue;
    widest = axis;
    spread = high - low;
    pivot = (low + high) / 2;
  }
  return { axis: widest, pivot };
}
