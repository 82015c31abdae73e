export { checkProperty, checkAsyncProperty, type PropertyOptions, type Reach } from "./property.ts";
export { real, seededRandom, vector } from "./generators.ts";
