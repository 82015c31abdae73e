import type { Config } from "@goshawk/config";
import type { Intrinsics, Pose } from "@goshawk/geometry";
import { InputError, nearestWord } from "@goshawk/input";
import { DepthRenderer, World, type Model } from "@goshawk/world";
import { isEdge } from "./edges.ts";

/** Pixels from a plain surface's outline within which the matching window still holds that outline. */
const OUTLINE = 2;
const ROUNDING = 1 + 1e-5;

export function texturelessModels(world: World, names: readonly string[]): Model[] {
  const known = new Set(world.models.map(({ name }) => name));
  const missing = names.find((name) => !known.has(name));
  if (missing === undefined) return world.models.filter(({ name }) => names.includes(name));
  const nearest = nearestWord(missing, known);
  const hint = nearest === undefined ? `"goshawk-sim inspect" lists them` : `the nearest is "${nearest}"`;
  throw new InputError(`simulator.stereo.textureless: the world has no model "${missing}"; ${hint}`);
}

/** Surfaces without texture, of which stereo matches only the outline. */
export class Texture {
  private readonly renderer: DepthRenderer;
  /** The depth of the plain models alone. */
  private readonly plain: Float32Array;

  constructor(
    world: World,
    private readonly intrinsics: Intrinsics,
    { textureless, reach }: Config["simulator"]["stereo"],
  ) {
    this.renderer = new DepthRenderer(new World(texturelessModels(world, textureless)), intrinsics, reach);
    this.plain = new Float32Array(intrinsics.width * intrinsics.height);
  }

  blankPlainSurfaces(pose: Pose, truth: Float32Array, depth: Float32Array, time: number): void {
    const { plain } = this;
    const { width, height } = this.intrinsics;
    this.renderer.render(pose, plain, time);
    for (let at = 0; at < plain.length; at++) if (plain[at] > truth[at] * ROUNDING) plain[at] = Infinity;
    for (let v = 0, at = 0; v < height; v++) {
      // The border of the image is no outline.
      const up = width * Math.min(OUTLINE, v);
      const down = width * Math.min(OUTLINE, height - 1 - v);
      for (let u = 0; u < width; u++, at++) {
        const z = plain[at];
        if (z === Infinity || isEdge(z, plain[at - up]) || isEdge(z, plain[at + down])) continue;
        const left = Math.min(OUTLINE, u);
        const right = Math.min(OUTLINE, width - 1 - u);
        if (!isEdge(z, plain[at - left]) && !isEdge(z, plain[at + right])) depth[at] = 0;
      }
    }
  }
}
