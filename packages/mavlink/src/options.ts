import { z } from "zod";

const id = z.int().min(1).max(255);

export const autopilotOptionsSchema = z.strictObject({
  url: z.string(),
  systemId: id.default(1),
  componentId: id.default(1),
  /** The sender takes the vehicle's system id, and this component id: "onboard computer". */
  ownComponentId: id.default(191),
  stateRate: z.number().min(1).max(400).default(50),
  jumpDistance: z.number().positive().default(0.25),
});

export type AutopilotOptions = z.input<typeof autopilotOptionsSchema>;
