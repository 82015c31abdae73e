import { InputError } from "@goshawk/input";
import { join } from "node:path";
import type { Job, Mishap, Result } from "./job.ts";
import { unpackWorld } from "./packed-world.ts";
import { ThinPath } from "./thin-path.ts";
import { simulateFlight } from "../flight/flight.ts";
import { flyAndRecord } from "../fly/record.ts";
import { missionIn, openWorld, type OpenedWorld, type Scenario } from "../scenario/scenario.ts";

export interface Task {
  readonly job: Job;
  readonly packedWorld?: Uint8Array;
  readonly folder: string;
}

/** Jobs come world by world, so one is enough to remember. */
let lastWorld: { digest: string; opened: OpenedWorld } | undefined;

export default async function run(task: Task): Promise<Result | Mishap> {
  try {
    return await fly(scenarioOf(task), task.job.keep, join(task.folder, task.job.id));
  } catch (error) {
    return { error: error instanceof InputError ? error.message : String(error) };
  }
}

async function fly(scenario: Scenario, keep: Job["keep"], out: string): Promise<Result> {
  const path = new ThinPath();
  const summary =
    keep === "all"
      ? await flyAndRecord(scenario, out, { observer: path })
      : simulateFlight(scenario.world, scenario.mission, scenario.config, path);
  const wantsLog = keep !== "none" && summary.outcome !== "reached";
  // A flight repeats exactly, so only the few that fail need pay for a log.
  if (wantsLog) await flyAndRecord(scenario, out, { log: {} });
  return { formatVersion: 1, summary, path: path.points, kept: wantsLog || keep === "all" };
}

function scenarioOf({ job, packedWorld }: Task): Scenario {
  const source = { world: job.world, modelPaths: [], ignoreModels: [] };
  const opened =
    job.worldDigest === undefined || packedWorld === undefined
      ? openWorld(source, job.mission.seed)
      : unpacked(packedWorld, job.worldDigest);
  return { source, world: opened.world, mission: missionIn(opened, source, job.mission), config: job.config };
}

function unpacked(packed: Uint8Array, digest: string): OpenedWorld {
  if (lastWorld?.digest !== digest)
    lastWorld = { digest, opened: { world: unpackWorld(packed, digest), defaults: [] } };
  return lastWorld.opened;
}
