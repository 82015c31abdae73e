import { settingsSchema } from "@goshawk/navigator";
import { z } from "zod";
import { agentSchema } from "./agent-section.ts";
import { PRESET_NAMES } from "./presets.ts";
import { simulatorSchema } from "./simulator-section.ts";

const { planner, vehicle, camera, tracker } = settingsSchema.shape;

const cameraWithPreset = z.strictObject({
  preset: z.enum(PRESET_NAMES).optional().describe("A known camera; settings given beside it win"),
  ...camera.unwrap().shape,
});

export const configSchema = z.strictObject({
  $schema: z.string().optional().describe("The JSON Schema, for editors"),
  formatVersion: z
    .literal(1, { error: "this release reads only version 1" })
    .default(1)
    .describe("Version of this file's format"),
  planner,
  vehicle,
  camera: cameraWithPreset.prefault({}).describe("The depth camera"),
  tracker,
  simulator: simulatorSchema.prefault({}).describe("Read by the simulator only"),
  agent: agentSchema.prefault({}).describe("Read by the agent only"),
});

export type Config = z.output<typeof configSchema>;
