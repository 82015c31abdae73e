import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { findNearest } from "./distance.ts";
import { Scene } from "./scene.ts";
import { modelsSchema, type Bounds, type Model } from "./shapes.ts";

const scenes = new WeakMap<World, Scene>();

/** The true geometry that a flight is rendered from and judged against. */
export class World {
  readonly models: readonly Model[];
  /** Around everything but planes; undefined if there is nothing else. */
  readonly bounds: Bounds | undefined;

  constructor(models: readonly Model[]) {
    const parsed = modelsSchema.safeParse(models);
    if (!parsed.success) throw new InputError(`invalid models:\n${z.prettifyError(parsed.error)}`);
    this.models = parsed.data;
    const { boxes, root } = sceneOf(this).tree;
    const corner = (at: number): Vec3 => [boxes[at], boxes[at + 1], boxes[at + 2]];
    this.bounds = root === undefined ? undefined : { min: corner(6 * root), max: corner(6 * root + 3) };
  }

  /** Metres to the nearest surface, at most `reach`; negative inside a solid. */
  distance(point: Vec3, reach = Infinity): number {
    return findNearest(sceneOf(this), point, reach).distance;
  }

  /** The name of the model that `distance` measures to. */
  nearestModel(point: Vec3): string | undefined {
    return findNearest(sceneOf(this), point, Infinity).model;
  }
}

/** Kept beside the world, so that the index is shared within the package and is no part of its interface. */
export function sceneOf(world: World): Scene {
  const scene = scenes.get(world) ?? new Scene(world.models);
  scenes.set(world, scene);
  return scene;
}
