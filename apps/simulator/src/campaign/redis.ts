import { InputError } from "@goshawk/input";
import type { Redis } from "ioredis";
import { z } from "zod";
import { fileNameSchema, resultSchema, type Job } from "./job.ts";

const CONNECT_TIMEOUT_MS = 5000;
/** How long Redis keeps a world, or a result that nobody has collected, s. */
export const SHELF_LIFE = 7 * 24 * 3600;

/** What a worker sends back: the result, and the flight's files in base64. */
export const replySchema = z.object({ result: resultSchema, files: z.record(fileNameSchema, z.base64()) });
export type Reply = z.output<typeof replySchema>;

/** Each build has its own queue, so a worker never flies for a campaign that runs other code. */
export function queueName(build: string): string {
  return `goshawk-${build}`;
}

/** A job's name in the queue starts with its campaign's, which has no hyphen. */
export function jobName(campaign: string, { keep, id }: Job): string {
  return `${campaign}-${keep}-${id}`;
}

/** Each campaign has its own copy of a world, so that it can remove it when it is done. */
export function worldKey(campaignOrJob: string, digest: string): string {
  return `goshawk:world:${campaignOrJob.split("-")[0]}:${digest}`;
}

/** Not the job's return value, which BullMQ would copy into a stream of events that never expires. */
export function replyKey(job: string): string {
  return `goshawk:reply:${job}`;
}

/** Fails if the server is not there at first; a connection that breaks later is retried for ever. */
export async function connect(url: string): Promise<Redis> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (
    !parsed?.hostname ||
    !["redis:", "rediss:"].includes(parsed.protocol) ||
    !/^\/?\d*$/.test(parsed.pathname)
  ) {
    throw new InputError("--redis: expected a URL such as redis://127.0.0.1:6379");
  }
  const { Redis } = await import("ioredis");
  const redis = new Redis(url, { maxRetriesPerRequest: null });
  // Messages name the host alone, as the URL may hold a password.
  await new Promise((resolve, reject) => {
    redis.once("ready", resolve).on("error", reject);
    setTimeout(() => reject(new Error("no answer")), CONNECT_TIMEOUT_MS).unref();
  }).catch((error: NodeJS.ErrnoException) => {
    redis.disconnect();
    throw new InputError(`--redis: cannot use ${parsed.host} (${error.message || error.code})`);
  });
  let connected = true;
  redis.on("ready", () => (connected = true));
  redis.on("reconnecting", () => {
    if (connected) console.error(`warning: lost Redis at ${parsed.host}; trying again until it is back`);
    connected = false;
  });
  return redis;
}
