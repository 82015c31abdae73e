import { z } from "zod";
import { deserialize, type RawMessage } from "./wire.ts";

export const CLOCK_TOPIC = "/clock";
const CLOCK = "rosgraph_msgs/Clock";

const clockSchema = z.object({ clock: z.object({ sec: z.number(), nsec: z.number() }) });

/** A simulator's time, s. */
export function decodeClock(message: RawMessage): number {
  const { clock } = deserialize(message, CLOCK, clockSchema);
  return clock.sec + clock.nsec / 1e9;
}
