import { z } from "zod";

const amount = z.number().min(0);
const share = amount.max(1);

/** How the simulated world departs from the ideal. Every flaw is seeded, and off until a preset or an autopilot brings it. */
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
  autopilot: z
    .enum(["ideal", "px4", "ardupilot"])
    .default("ideal")
    .describe(
      "What flies the vehicle in fly and campaign: the ideal controller, or an autopilot under the agent",
    ),
  parameters: z
    .array(z.string())
    .readonly()
    .default([])
    .describe("That autopilot's parameters, as NAME=VALUE, over those of its set-up page"),
  wobble: amount
    .max(1)
    .optional()
    .describe(
      "Error of an autopilot's velocity estimate on each level axis, m/s; by default as in its own simulator",
    ),
  headingReset: z
    .number()
    .min(-1)
    .max(1)
    .optional()
    .describe("The turn of PX4's heading at 1.5 m above the ground, rad; by default 0.02 to 0.05 either way"),
  depthModel: z
    .enum(["ideal", "stereo"])
    .default("ideal")
    .describe("ideal reports open space as such; stereo leaves it blank, and errs as a RealSense does"),
  stereo: z
    .strictObject({
      reach: z.number().positive().max(65).default(20).describe("Greatest depth that is reported, m"),
      baseline: amount.max(1).default(0.05).describe("Between the two imagers, which sets the shadows, m"),
      flyingPixels: share.default(0.04).describe("Share of edge pixels that lie between the two surfaces"),
      specks: share.default(0.03).describe("Share of frames with a false return nearer than 1 m"),
      textureless: z
        .array(z.string())
        .readonly()
        .default([])
        .describe("Names of models of which only the outline is matched"),
    })
    .prefault({})
    .describe("For the stereo depth model"),
  lidar: z
    .strictObject({
      pattern: z
        .enum(["spinning", "non-repeating"])
        .default("spinning")
        .describe("Rings that are camera.lidar.gap apart, or a Livox's scan"),
      beams: z.int().min(100).max(500_000).default(20_000).describe("In one sweep"),
      reach: z.number().positive().max(500).default(40).describe("Greatest range that is reported, m"),
      dust: share.default(0).describe("Share of beams that meet dust within 4 m"),
    })
    .prefault({})
    .describe("For a sensor with camera.lidar"),
  airframeInView: z.boolean().default(false).describe("A camera sees propeller tips, a lidar an antenna"),
  dropouts: share.default(0).describe("Share of pixels or beams that come back invalid"),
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
