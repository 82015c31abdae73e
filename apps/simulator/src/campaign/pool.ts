import { readFileSync } from "node:fs";
import type { Piscina } from "piscina";
import type { Task } from "./campaign.worker.ts";
import type { Mishap, Result, Runner } from "./job.ts";
import { digestOf } from "./packed-world.ts";

/** Beside the bundle that this file ends up in. */
const WORKER = new URL("campaign.worker.js", import.meta.url);

/** Names the code that flies. Results of different builds are never mixed. */
export function buildId(): string {
  return digestOf(readFileSync(WORKER)).slice(0, 12);
}

export async function openPool(threads: number): Promise<Piscina<Task, Result | Mishap>> {
  const { Piscina } = await import("piscina");
  // A thread that waits in Atomics would not hear the flight log's own thread.
  return new Piscina({
    filename: WORKER.href,
    minThreads: threads,
    maxThreads: threads,
    atomics: "disabled",
  });
}

export function onThreads(threads: number): Runner {
  return async ({ jobs, worlds, folder, onDone }) => {
    const pool = await openPool(Math.min(threads, jobs.length));
    const flights = jobs.map(async (job) => {
      const task = { job, packedWorld: worlds.get(job.worldDigest ?? ""), folder };
      onDone(job, await pool.run(task).catch((error: unknown) => ({ error: String(error) })));
    });
    await Promise.all(flights).finally(() => pool.destroy());
  };
}
