/** Neighbouring pixels whose depths are in a greater ratio than this see two surfaces. */
const EDGE_RATIO = 1.1;

export function isEdge(depth: number, neighbour: number): boolean {
  return depth > EDGE_RATIO * neighbour || neighbour > EDGE_RATIO * depth;
}
