import { z } from "zod";

export type AutopilotName = "px4" | "ardupilot";

/** Whatever is learned, each term stays in here. */
export const BOUNDS = { drag: [0, 1.5], gain: [0.8, 1.6], lag: [0, 0.3] } as const;

function term(name: keyof typeof BOUNDS, guess: number, meaning: string): z.ZodDefault<z.ZodNumber> {
  return z.number().min(BOUNDS[name][0]).max(BOUNDS[name][1]).default(guess).describe(meaning);
}

export const trackingSchema = z.strictObject({
  feedForward: z
    .strictObject({
      drag: term("drag", 0.3, "Acceleration added for each m/s of speed, 1/s"),
      gain: term("gain", 1.2, "Factor on the planned acceleration"),
      lag: term("lag", 0.12, "How early the acceleration is asked for, s"),
    })
    .prefault({})
    .describe("Where learning starts; each flight's summary.json has what it ended with"),
  learn: z.boolean().default(true).describe("Fit the feed-forward to the vehicle in flight"),
  rejectGusts: z
    .boolean()
    .default(true)
    .describe("PX4: lean against gusts, and stiffen its position loop; turn off if the vehicle oscillates"),
  hoverError: z.number().min(0).default(0.25).describe("vehicle.margin is raised to this, m"),
  accelerationError: z
    .number()
    .min(0)
    .max(1)
    .default(0.02)
    .describe("vehicle.marginGrowth.acceleration is raised to this, s²"),
  verticalShare: z
    .number()
    .min(0)
    .max(1)
    .default(0.2)
    .describe("Share of the raised growth that holds upward and downward"),
});

export type TrackingSettings = z.output<typeof trackingSchema>;
export type FeedForwardTerms = TrackingSettings["feedForward"];

/** What is read of the configuration's `agent` section. */
export interface AgentSettings {
  readonly agent: {
    readonly tracking: TrackingSettings;
    readonly setpointRate: number;
    readonly preflight: { readonly maxCoast: number; readonly trackingLag: number };
    readonly safety: { readonly jumpDistance: number };
  };
}
