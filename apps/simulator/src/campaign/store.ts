import type { Config } from "@goshawk/config";
import { makeFolder, replaceFile, writing } from "@goshawk/input";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { resultSchema, type Job, type Result } from "./job.ts";
import { digestOf } from "./packed-world.ts";

/** A campaign's folder. Each result is one file, written whole, so a kill loses only the flights under way. */
export class CampaignStore {
  /** Holds a folder for each flight whose files are kept. */
  readonly flights: string;
  private readonly configFiles = new Map<Config, string>();

  constructor(readonly path: string) {
    this.flights = resolve(path, "flights");
    writing(path, () => makeFolder(join(path, "finished")));
  }

  save(job: Job, result: Result): void {
    replaceFile(this.fileOf(job), `${JSON.stringify(result)}\n`);
  }

  /** Undefined if the job has yet to be flown, its file is damaged, or files are wanted that were not kept. */
  load(job: Job): Result | undefined {
    try {
      const result = resultSchema.parse(JSON.parse(readFileSync(this.fileOf(job), "utf8")));
      const kept = result.kept && existsSync(join(this.flights, job.id, "summary.json"));
      return job.keep === "all" && !kept ? undefined : { ...result, kept };
    } catch {
      return undefined;
    }
  }

  /** Removes what flights that were under way have written. */
  discardUnfinished(jobs: readonly Job[]): void {
    for (const folder of jobs.map(({ id }) => join(this.flights, id))) {
      if (!existsSync(join(folder, "summary.json")))
        rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  /** A file with these settings, for `fly --config`. */
  configFile(config: Config): string {
    const known = this.configFiles.get(config);
    if (known !== undefined) return known;
    const text = `${JSON.stringify(config, null, 2)}\n`;
    const file = resolve(this.path, "settings", `${digestOf(text).slice(0, 10)}.json`);
    replaceFile(file, text);
    this.configFiles.set(config, file);
    return file;
  }

  private fileOf({ id }: Job): string {
    return join(this.path, "finished", `${id}.json`);
  }
}
