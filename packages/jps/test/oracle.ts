import type { Cell } from "../src/index.ts";
import type { Scene } from "./scenes.ts";

const UNIT = [-1, 0, 1];
const STEPS = UNIT.flatMap((x) => UNIT.flatMap((y) => UNIT.map((z) => [x, y, z, Math.hypot(x, y, z)])));
const TIE = 1e-9;

function isLegal(scene: Scene, x, y, z, dx, dy, dz) {
  for (let corner = 0; corner < 8; corner++) {
    if (!scene.isFree(corner & 1 ? x + dx : x, corner & 2 ? y + dy : y, corner & 4 ? z + dz : z))
      return false;
  }
  return true;
}

/**
 * Dijkstra's search over every cell: the least length to the goal, and the least vertical travel at that length.
 * No step is shorter than 1, so the cells whose lengths share a whole part can be settled in any order.
 */
export function dijkstra(scene: Scene) {
  const length = new Float64Array(scene.blocked.length).fill(Infinity);
  const climb = new Int32Array(length.length);
  const settled = new Uint8Array(length.length);
  const target = scene.index(...scene.goal);
  const buckets = [[scene.index(...scene.start)]];
  length[buckets[0][0]] = 0;
  for (let whole = 0; whole < buckets.length && !settled[target]; whole++) {
    for (const from of buckets[whole] ?? []) {
      if (settled[from]) continue;
      settled[from] = 1;
      const [x, y, z] = scene.cell(from);
      for (const [dx, dy, dz, step] of STEPS) {
        const to = scene.index(x + dx, y + dy, z + dz);
        const gain = length[to] - length[from] - step;
        const better = gain > TIE || (gain > -TIE && climb[from] + Math.abs(dz) < climb[to]);
        if (!better || !isLegal(scene, x, y, z, dx, dy, dz)) continue;
        length[to] = length[from] + step;
        climb[to] = climb[from] + Math.abs(dz);
        (buckets[Math.floor(length[to] + TIE)] ??= []).push(to);
      }
    }
  }
  return { length: length[target], climb: climb[target] };
}

/** Walks a path cell by cell and lists what is wrong with it. */
export function walk(scene: Scene, waypoints: Cell[]) {
  const faults: string[] = [];
  let [length, climb, heading] = [0, 0, ""];
  waypoints.slice(1).forEach((to, leg) => {
    const from = waypoints[leg];
    const delta = to.map((value, axis) => value - from[axis]);
    const steps = Math.max(...delta.map(Math.abs));
    const [dx, dy, dz] = delta.map((value) => value / steps);
    if (![dx, dy, dz].every(Number.isInteger)) faults.push(`leg ${leg} is not one of the 26 directions`);
    if (heading === String([dx, dy, dz])) faults.push(`leg ${leg} does not turn`);
    for (let step = 0; step < steps; step++) {
      const legal = isLegal(scene, from[0] + step * dx, from[1] + step * dy, from[2] + step * dz, dx, dy, dz);
      if (!legal) faults.push(`step ${step} of leg ${leg} touches a blocked cell`);
    }
    heading = String([dx, dy, dz]);
    length += Math.hypot(...delta);
    climb += Math.abs(delta[2]);
  });
  return { faults, length, climb };
}

/** The length with nothing in the way. */
export function openLength({ start, goal }: Scene) {
  const [least, middle, most] = start
    .map((value, axis) => Math.abs(value - goal[axis]))
    .sort((a, b) => a - b);
  return least * Math.sqrt(3) + (middle - least) * Math.SQRT2 + most - middle;
}
