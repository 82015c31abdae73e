import { replaceFile } from "@goshawk/input";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Job, Mishap, Result, Runner } from "./job.ts";
import { digestOf } from "./packed-world.ts";
import { connect, jobName, queueName, replyKey, replySchema, SHELF_LIFE, worldKey } from "./redis.ts";

const POLL_MS = 200;
const POLLS_PER_CHECK = 15;
const JOBS_PER_REQUEST = 500;

type Batch = Parameters<Runner>[0];

export function onRedis(url: string, build: string): Runner {
  return async (batch) => {
    const redis = await connect(url);
    const { Queue } = await import("bullmq");
    const queue = new Queue<Job>(queueName(build), { connection: redis });
    // The connection reports its own trouble.
    queue.on("error", () => undefined);
    try {
      await new Dispatcher(redis, queue, batch).run(build);
    } finally {
      await queue.close();
      redis.disconnect();
    }
  };
}

/** Results stay in Redis until they are on disk, and a campaign that is started again finds its jobs by name. */
class Dispatcher {
  private readonly name: string;
  private readonly pending: Map<string, Job>;

  constructor(
    private readonly redis: Redis,
    private readonly queue: Queue<Job>,
    private readonly batch: Batch,
  ) {
    this.name = digestOf(`${hostname()} ${batch.folder}`).slice(0, 10);
    this.pending = new Map(batch.jobs.map((job) => [jobName(this.name, job), job]));
  }

  async run(build: string): Promise<void> {
    await this.submit();
    let wasIdle = false;
    for (let poll = 1; this.pending.size > 0; poll++) {
      await setTimeout(POLL_MS);
      if (poll % POLLS_PER_CHECK === 0) {
        const { waiting, active } = await this.queue.getJobCounts("waiting", "active");
        const idle = waiting > 0 && active === 0;
        if (idle && !wasIdle) console.error(`\nwaiting for a "goshawk-sim worker" of build ${build}`);
        wasIdle = idle;
        // Redis may have restarted empty.
        if (waiting + active === 0) await this.submit();
      }
      await this.collect();
    }
    for (const digest of this.batch.worlds.keys()) await this.redis.del(worldKey(this.name, digest));
    // Nothing reads the queue's events.
    await this.redis.del(this.queue.keys.events);
  }

  /** BullMQ ignores a job whose name it has already. */
  private async submit(): Promise<void> {
    for (const [digest, packed] of this.batch.worlds) {
      await this.redis.set(worldKey(this.name, digest), Buffer.from(packed), "EX", SHELF_LIFE);
    }
    const expiry = { removeOnComplete: { age: SHELF_LIFE }, removeOnFail: { age: SHELF_LIFE } };
    const entries = [...this.pending].map(([jobId, data]) => ({
      name: "flight",
      data,
      opts: { jobId, ...expiry },
    }));
    while (entries.length > 0) await this.queue.addBulk(entries.splice(0, JOBS_PER_REQUEST));
  }

  private async collect(): Promise<void> {
    for (const name of await this.queue.getRanges(["completed", "failed"], 0, -1)) {
      const job = this.pending.get(name);
      const finished = job && (await this.queue.getJob(name));
      if (job === undefined || finished === undefined) continue;
      const reply = await this.redis.get(replyKey(name));
      const error = finished.failedReason ?? "the result is no longer in Redis";
      this.batch.onDone(job, reply === null ? { error } : this.unpack(job, reply));
      this.pending.delete(name);
      await this.queue.remove(name);
      await this.redis.del(replyKey(name));
    }
  }

  private unpack(job: Job, reply: string): Result | Mishap {
    const { data } = replySchema.safeParse(parseJson(reply));
    if (data === undefined) return { error: "the worker's reply is malformed" };
    for (const [name, base64] of Object.entries(data.files)) {
      replaceFile(join(this.batch.folder, job.id, name), Buffer.from(base64, "base64"));
    }
    return data.result;
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
