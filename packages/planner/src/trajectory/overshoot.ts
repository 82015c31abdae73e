import { distance, dot, normalize, subtract, type Path } from "@goshawk/geometry";
import { endPosition, type CorridorStep } from "@goshawk/primitives";
import type { Situation } from "./profile.ts";

/** Metres past the destination at which the wall stands, so that its comfort does not keep the vehicle short of it. */
const SETBACK = 0.05;

/** Puts a wall behind the destination for the steps that aim at it. A vehicle that is bound to pass it goes no farther than it is bound to. */
export function stopAtDestination(
  { start, committed, destination }: Situation,
  path: Path,
  steps: readonly CorridorStep[],
): readonly CorridorStep[] {
  if (destination === undefined || path.length < 2) return steps;
  const normal = normalize(subtract(path[path.length - 2], destination));
  const end = subtract(destination, start.position);
  const bound = dot(normal, subtract(endPosition(committed), start.position));
  const offset = Math.min(dot(normal, end) - SETBACK, bound, 0);
  const wall = { normal, offset, excused: Infinity };
  return steps.map((step) =>
    distance(step.target, end) < SETBACK ? { ...step, walls: [...step.walls, wall] } : step,
  );
}
