import type { Redis } from "ioredis";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { jobSchema } from "./job.ts";
import { shared } from "./packed-world.ts";
import { buildId, openPool } from "./pool.ts";
import { connect, queueName, replyKey, SHELF_LIFE, worldKey, type Reply } from "./redis.ts";

/** A flight goes back into the queue this long after its worker was last heard of. */
const LOCK_MS = 10_000;
const STALL_CHECK_MS = 2000;
/** Workers that may die under one flight before it is given up. */
const MAX_STALLS = 5;

/** Flies jobs until the process is ended. They run on threads, which leaves this one free to renew their locks. */
export async function serveCampaigns(url: string, threads: number): Promise<void> {
  const build = buildId();
  const redis = await connect(url);
  const [{ Worker }, pool] = await Promise.all([import("bullmq"), openPool(threads)]);
  const fetchWorld = worldFetcher(redis);
  const scratch = mkdtempSync(join(tmpdir(), "goshawk-worker-"));
  process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

  const fly = async ({ id = "", data }: { id?: string; data: unknown }): Promise<void> => {
    const job = jobSchema.parse(data);
    const packedWorld = job.worldDigest === undefined ? undefined : await fetchWorld(id, job.worldDigest);
    console.log(`${job.id}: flying`);
    const folder = mkdtempSync(join(scratch, "job-"));
    try {
      const result = await pool.run({ job, packedWorld, folder });
      console.log(`${job.id}: ${"error" in result ? result.error : result.summary.outcome}`);
      if ("error" in result) throw new Error(result.error);
      const reply: Reply = { result, files: filesIn(join(folder, job.id)) };
      await redis.set(replyKey(id), JSON.stringify(reply), "EX", SHELF_LIFE);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  };
  const worker = new Worker(queueName(build), fly, {
    connection: redis,
    concurrency: threads,
    lockDuration: LOCK_MS,
    stalledInterval: STALL_CHECK_MS,
    maxStalledCount: MAX_STALLS,
  });
  worker.on("error", (error) => redis.status === "ready" && console.error(`warning: ${error.message}`));
  console.log(`worker of build ${build} is ready to fly ${threads} at a time`);
}

/** Jobs come world by world, so one is enough to remember. */
function worldFetcher(redis: Redis): (job: string, digest: string) => Promise<Uint8Array> {
  let last: { digest: string; packed: Uint8Array } | undefined;
  return async (job, digest) => {
    if (last?.digest === digest) return last.packed;
    const bytes = await redis.getBuffer(worldKey(job, digest));
    if (bytes === null) throw new Error("the world is no longer in Redis; run the campaign again");
    last = { digest, packed: shared(bytes) };
    return last.packed;
  };
}

function filesIn(folder: string): Reply["files"] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "base64")]));
}
