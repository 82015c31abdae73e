import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { GROUND } from "../shapes.ts";
import { World } from "../world.ts";
import { bugtrap } from "./bugtrap.ts";
import { building } from "./building.ts";
import { crowd } from "./crowd.ts";
import { forest } from "./forest.ts";
import { office } from "./office.ts";
import { seededUniform } from "./parts.ts";

export const worldKinds = ["forest", "bugtrap", "office", "crowd", "building"] as const;
export type WorldKind = (typeof worldKinds)[number];

/** A world with the flight that it was made for. */
export interface GeneratedWorld {
  readonly world: World;
  readonly start: Vec3;
  readonly goal: Vec3;
  readonly radius: number;
  readonly limits: { readonly velocity: number; readonly acceleration: number; readonly jerk: number };
  readonly altitude: readonly [min: number, max: number];
}

const requestSchema = z
  .object({ kind: z.enum(worldKinds), seed: z.int(), size: z.number().min(10).max(1000).optional() })
  .refine(({ kind, size }) => kind === "forest" || size === undefined, "only a forest takes a size");

const DESIGNS = {
  forest: { layOut: forest, radius: 0.42, limits: { velocity: 5, acceleration: 5, jerk: 8 } },
  bugtrap: { layOut: bugtrap, radius: 0.5, limits: { velocity: 10, acceleration: 10, jerk: 40 } },
  office: { layOut: office, radius: 0.2, limits: { velocity: 3, acceleration: 6, jerk: 35 } },
  crowd: { layOut: crowd, radius: 0.3, limits: { velocity: 3, acceleration: 6, jerk: 20 } },
  building: { layOut: building, radius: 0.3, limits: { velocity: 3, acceleration: 5, jerk: 15 } },
};
const FOREST_SIZE = 50;

/** The same seed always gives the same world. `size` is the side of a forest in metres. */
export function generateWorld(
  kind: WorldKind,
  seed: number,
  { size }: { size?: number } = {},
): GeneratedWorld {
  const { error } = requestSchema.safeParse({ kind, seed, size });
  if (error) throw new InputError(`cannot generate the world:\n${z.prettifyError(error)}`);
  const { layOut, radius, limits } = DESIGNS[kind];
  const { models, start, goal, altitude = [0.5, 2] } = layOut(seededUniform(seed), size ?? FOREST_SIZE);
  return {
    world: new World([GROUND, ...models]),
    start,
    goal,
    radius,
    limits: { ...limits },
    altitude,
  };
}
