import { add, quaternionFromEuler, type Vec3 } from "@goshawk/geometry";
import { World, type Shape } from "@goshawk/world";
import type { Forest } from "./forests.ts";

export const SEALED_GOAL: Vec3 = [8, 8, 1];

const HALF_SIDE = 2;

/** The forest with four walls around `SEALED_GOAL` that rise past the altitude band. */
export function withSealedGoal({ world }: Forest): World {
  const wall = (x: number, y: number): Shape => ({
    kind: "box",
    pose: {
      position: add(SEALED_GOAL, [x * HALF_SIDE, y * HALF_SIDE, 1]),
      orientation: quaternionFromEuler(0, 0, 0),
    },
    size: x === 0 ? [2 * HALF_SIDE, 0.2, 4] : [0.2, 2 * HALF_SIDE, 4],
  });
  return new World([
    ...world.models,
    { name: "walls", shapes: [wall(1, 0), wall(-1, 0), wall(0, 1), wall(0, -1)] },
  ]);
}
