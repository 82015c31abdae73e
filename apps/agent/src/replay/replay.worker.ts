// A bundle of its own, so that a flight does not carry the readers' libraries on the setpoint thread's heap.
export { replay } from "./replay.ts";
