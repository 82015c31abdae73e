// A bundle of its own, so that the other commands start without loading MAVLink's libraries.
export { demo } from "./serve/demo/demo.ts";
export { serve } from "./serve/serve.ts";
