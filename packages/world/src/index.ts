export { generateWorld, worldKinds, type GeneratedWorld, type WorldKind } from "./generate/generate.ts";
export { loadWorld, type LoadOptions } from "./load.ts";
export { RayCaster } from "./ray-caster.ts";
export { DepthRenderer } from "./render/depth-renderer.ts";
export { toSdf } from "./sdf/write-sdf.ts";
export type { Bounds, Model, Shape } from "./shapes.ts";
export { World } from "./world.ts";
