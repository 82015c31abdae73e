import type { WorldShape } from "@goshawk/flight-log";

interface WorldBudget {
  readonly shapes: number;
  /** Points and triangle corners together. */
  readonly vertices: number;
}

const BUDGET: WorldBudget = { shapes: 20_000, vertices: 300_000 };
const FINEST_GRID = 0.02;

/**
 * The same array if the world is small enough to draw. Otherwise its first shapes, with their vertices snapped to the
 * finest grid on which few enough distinct points and triangles remain.
 */
export function simplifyWorld(
  shapes: readonly WorldShape[],
  budget: WorldBudget = BUDGET,
): readonly WorldShape[] {
  const kept = shapes.length > budget.shapes ? shapes.slice(0, budget.shapes) : shapes;
  if (kept.reduce((sum, { vertices }) => sum + vertices.length / 3, 0) <= budget.vertices) return kept;
  for (let grid = FINEST_GRID; ; grid *= 1.5) {
    const snapped = snapAll(kept, grid, budget.vertices);
    if (snapped) return snapped;
  }
}

function snapAll(shapes: readonly WorldShape[], grid: number, room: number): WorldShape[] | undefined {
  const snapped: WorldShape[] = [];
  for (const shape of shapes) {
    const vertices = snap(shape, grid, room);
    if (!vertices) return undefined;
    room -= vertices.length / 3;
    const edge = Math.max(shape.size[0], grid);
    snapped.push({ ...shape, vertices, size: shape.kind === "points" ? [edge, edge, edge] : shape.size });
  }
  return snapped;
}

/** Gives up as soon as more than `room` vertices remain. */
function snap({ kind, vertices }: WorldShape, grid: number, room: number): Float32Array | undefined {
  const piece = new Float64Array(kind === "mesh" ? 9 : 3);
  const isSame = (a: number, b: number): boolean =>
    piece[a] === piece[b] && piece[a + 1] === piece[b + 1] && piece[a + 2] === piece[b + 2];
  const seen = new Set<number>();
  const kept: number[] = [];
  for (let start = 0; start < vertices.length; start += piece.length) {
    for (let i = 0; i < piece.length; i++) piece[i] = Math.round(vertices[start + i] / grid);
    if (kind === "mesh" && (isSame(0, 3) || isSame(3, 6) || isSame(0, 6))) continue;
    const key = hash(piece);
    if (seen.has(key)) continue;
    seen.add(key);
    for (const step of piece) kept.push(step * grid);
    if (kept.length > 3 * room) return undefined;
  }
  return new Float32Array(kept);
}

/** 52 bits, so that a clash within the budget is unlikely, and far quicker than a string. */
function hash(steps: Float64Array): number {
  let [high, low] = [1, 2];
  for (const step of steps) {
    high = Math.imul(high ^ (high >>> 15) ^ step, 0x85ebca6b) + 1;
    low = Math.imul(low ^ (low >>> 13) ^ step, 0xc2b2ae35) + high;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}
