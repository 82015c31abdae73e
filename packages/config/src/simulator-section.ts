import { z } from "zod";

const amount = z.number().min(0);
const share = amount.max(1);

/** How the simulated world departs from the ideal. Every flaw is seeded, and off by default. */
export const simulatorSchema = z.strictObject({
  fusionTime: amount.max(10).default(0.05).describe("Virtual time that fusing one frame takes, s"),
  replanTime: amount.max(10).default(0.01).describe("Virtual time that one replan takes, s"),
  thrustToWeight: z
    .number()
    .gt(1)
    .max(20)
    .optional()
    .describe("Full thrust ÷ weight; by default 4, or up to 8 if vehicle.limits need it"),
  motorLag: amount.max(0.1).default(0.025).describe("Time constant of each motor, s"),
  drag: amount.max(2).default(0.2).describe("Deceleration ÷ airspeed, 1/s"),
  dropouts: share.default(0).describe("Share of pixels that come back invalid"),
  droppedFrames: share.default(0).describe("Share of frames that never arrive"),
  wind: z
    .strictObject({
      speed: amount.max(50).default(0).describe("Mean speed, m/s"),
      heading: z.number().default(90).describe("Where it blows to, degrees counter-clockwise from +x"),
      gust: amount.max(20).default(0).describe("Standard deviation on each level axis, m/s"),
    })
    .prefault({})
    .describe("Moving air"),
  stateNoise: z
    .strictObject({
      position: amount.max(1).default(0).describe("Standard deviation on each axis, m"),
      velocity: amount.max(1).default(0).describe("Standard deviation on each axis, m/s"),
      attitude: amount.max(10).default(0).describe("Standard deviation about each axis, degrees"),
      drift: amount.max(1).default(0).describe("Random walk of the position on each axis, m/√s"),
    })
    .prefault({})
    .describe("Errors of the state estimate that the controller and the planner are given"),
});
