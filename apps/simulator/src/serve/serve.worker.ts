// A bundle of its own, so that the other commands start without loading MAVLink's libraries.
export { demo } from "./demo/demo.ts";
export { serve } from "./serve.ts";
