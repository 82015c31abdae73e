import { z } from "zod";

const positive = z.number().positive();

export const trackerSchema = z.strictObject({
  enabled: z
    .boolean()
    .default(true)
    .describe("Find and follow what moves; if off, all is taken to stand still"),
  minSpeed: positive.max(5).default(0.3).describe("Anything slower is part of the map, m/s"),
  maxSpeed: positive.max(30).default(4).describe("Greatest speed that a mover is taken to have, m/s"),
  minSize: positive.max(5).default(0.2).describe("Anything narrower or lower is part of the map, m"),
  maxWidth: positive.max(10).default(2).describe("Widest thing that is followed as one body, m"),
  maxHeight: positive.max(20).default(2.4).describe("Tallest thing that is followed as one body, m"),
  acceleration: z
    .number()
    .min(0)
    .max(50)
    .default(1)
    .describe("Change of velocity that predictions allow for, m/s²"),
  memory: z.number().min(0).max(30).default(4).describe("How long a mover is kept once it is out of view, s"),
  settleTime: positive.max(60).default(1).describe("How long a mover must stand to join the map, s"),
  positionError: z
    .number()
    .min(0)
    .max(2)
    .default(0.06)
    .describe("How far the position estimate may shift within a second, m"),
  attitudeError: z
    .number()
    .min(0)
    .max(10)
    .default(0.5)
    .describe("How far the attitude estimate may shift within a second, degrees"),
  timingError: z.number().min(0).max(0.5).default(0.02).describe("How far a frame's stamp may be off, s"),
});

export type TrackerOptions = z.input<typeof trackerSchema>;
export type TrackerSettings = z.output<typeof trackerSchema>;
