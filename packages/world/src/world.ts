import { perAxis, transformPoint, type Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { Actor } from "./actor.ts";
import { findNearest, type Nearest } from "./distance.ts";
import { Scene } from "./scene.ts";
import { modelsSchema, type Bounds, type Model } from "./shapes.ts";

const scenes = new WeakMap<World, Scene>();
const casts = new WeakMap<World, readonly Actor[]>();

/** The true geometry that a flight is rendered from and judged against. */
export class World {
  readonly models: readonly Model[];
  /** Around everything but planes, at all times; undefined if there is nothing else. */
  readonly bounds: Bounds | undefined;
  /** No point of an actor is faster, but for a jump; 0 if nothing moves. In m/s. */
  readonly topSpeed: number;

  constructor(models: readonly Model[]) {
    const parsed = modelsSchema.safeParse(models);
    if (!parsed.success) throw new InputError(`invalid models:\n${z.prettifyError(parsed.error)}`);
    this.models = parsed.data;
    const actors = actorsOf(this);
    this.bounds = actors.reduce((all, { bounds }) => around(all ?? bounds, bounds), sceneOf(this).bounds);
    this.topSpeed = actors.reduce((most, { topSpeed }) => Math.max(most, topSpeed), 0);
  }

  /** Metres to the nearest surface, at most `reach`; negative inside a solid. */
  distance(point: Vec3, reach = Infinity, time = 0): number {
    return nearestAt(this, point, reach, time).distance;
  }

  /** The name of the model that `distance` measures to. */
  nearestModel(point: Vec3, time = 0): string | undefined {
    return nearestAt(this, point, Infinity, time).model;
  }
}

function nearestAt(world: World, point: Vec3, reach: number, time: number): Nearest {
  let nearest = findNearest(sceneOf(world), point, reach);
  for (const actor of actorsOf(world)) {
    if (!actor.comesNear(point, Math.max(nearest.distance, 0))) continue;
    const found = findNearest(
      actor.scene,
      transformPoint(actor.placeAt(time).toScene, point),
      nearest.distance,
    );
    if (found.model !== undefined) nearest = found;
  }
  return nearest;
}

function around(a: Bounds, b: Bounds): Bounds {
  return {
    min: perAxis((axis) => Math.min(a.min[axis], b.min[axis])),
    max: perAxis((axis) => Math.max(a.max[axis], b.max[axis])),
  };
}

/** The models that move; `sceneOf` has the others. */
export function actorsOf(world: World): readonly Actor[] {
  const actors =
    casts.get(world) ?? world.models.flatMap((model) => (model.script ? new Actor(model, model.script) : []));
  casts.set(world, actors);
  return actors;
}

/** Kept beside the world, so that the index is shared within the package and is no part of its interface. */
export function sceneOf(world: World): Scene {
  const scene = scenes.get(world) ?? new Scene(world.models.filter(({ script }) => script === undefined));
  scenes.set(world, scene);
  return scene;
}
