import { configSchema } from "@goshawk/config";
import { vec3Schema } from "@goshawk/geometry";
import { z } from "zod";
import { missionSchema } from "../flight/mission.ts";
import { summarySchema } from "../flight/summary.ts";

/** Safe as the name of a file in a folder. */
export const fileNameSchema = z.string().regex(/^\w[\w.-]*$/);
export const KEEP_CHOICES = ["failed", "all", "none"] as const;

/** One flight of a campaign: all that a worker needs besides the geometry of a world file. */
export const jobSchema = z.object({
  /** The same only for flights that must come out the same. */
  id: fileNameSchema,
  /** A generated world's name, or the path that the file had. */
  world: z.string(),
  /** Of the packed geometry; absent for a generated world. */
  worldDigest: z.hex().optional(),
  mission: missionSchema.partial({ start: true, goal: true }),
  config: configSchema,
  keep: z.enum(KEEP_CHOICES),
});

export type Job = z.output<typeof jobSchema>;

export const resultSchema = z.object({
  formatVersion: z.literal(1),
  summary: summarySchema,
  path: z.array(vec3Schema),
  /** Whether the flight's files are in its folder. */
  kept: z.boolean(),
});

export type Result = z.output<typeof resultSchema>;

/** A flight that could not be flown. It is tried again when the campaign resumes. */
export interface Mishap {
  readonly error: string;
}

/** Flies the jobs, leaves their files in `folder`/id, and reports each exactly once. */
export type Runner = (batch: {
  readonly jobs: readonly Job[];
  /** Packed worlds by digest. */
  readonly worlds: ReadonlyMap<string, Uint8Array>;
  readonly folder: string;
  readonly onDone: (job: Job, result: Result | Mishap) => void;
}) => Promise<void>;
