export { runAsTyped } from "./command-line.ts";
export { readLayer } from "./document.ts";
export {
  addConfigFlags,
  collect,
  layersFromFlags,
  parseAssignment,
  parseNumbers,
  parsePoint,
  type ConfigFlags,
} from "./flags.ts";
export { registerInit } from "./init.ts";
export { setting, type Layer } from "./layer.ts";
export { mountPose } from "./mount.ts";
export { resolveConfig } from "./resolve.ts";
export { configSchema, type Config } from "./schema.ts";
export { validate } from "./validate.ts";
