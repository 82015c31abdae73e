import { rotate, type Vec3 } from "@goshawk/geometry";
import type { Actor } from "./actor.ts";
import { WORLD_AXES } from "./scene.ts";

/** For each actor: the centre of its ball and its radius squared; then three axes and an origin, into its scene. */
const FIELDS = 16;

/** The actors at one instant, laid out for many rays. */
export class ActorRays {
  private readonly places: Float64Array;
  /** The last ray that `aim` accepted, in that actor's scene. */
  readonly ray: Float64Array = new Float64Array(6);
  private time: number = NaN;

  constructor(private readonly actors: readonly Actor[]) {
    this.places = new Float64Array(FIELDS * actors.length);
  }

  moveTo(time: number): void {
    if (time === this.time) return;
    this.time = time;
    this.actors.forEach((actor, index) => {
      const { centre, toScene } = actor.placeAt(time);
      const axes = WORLD_AXES.flatMap((axis: Vec3) => rotate(toScene.orientation, axis));
      this.places.set([...centre, actor.radius ** 2, ...axes, ...toScene.position], FIELDS * index);
    });
  }

  /** The first actor from this index on whose ball the ray meets within `reach`, or -1. */
  aim(ray: Float64Array, reach: number, from: number): number {
    const { places } = this;
    for (let at = FIELDS * from; at < places.length; at += FIELDS) {
      const x = places[at] - ray[0];
      const y = places[at + 1] - ray[1];
      const z = places[at + 2] - ray[2];
      const ahead = x * ray[3] + y * ray[4] + z * ray[5];
      const squared = x * x + y * y + z * z;
      if (squared - ahead * ahead > places[at + 3]) continue;
      const along = Math.min(Math.max(ahead, 0), reach);
      if (squared - along * (2 * ahead - along) > places[at + 3]) continue;
      for (let axis = 0, m = at + 4; axis < 3; axis++, m++) {
        this.ray[axis] = places[m] * ray[0] + places[m + 3] * ray[1] + places[m + 6] * ray[2] + places[m + 9];
        this.ray[3 + axis] = places[m] * ray[3] + places[m + 3] * ray[4] + places[m + 6] * ray[5];
      }
      return at / FIELDS;
    }
    return -1;
  }
}
