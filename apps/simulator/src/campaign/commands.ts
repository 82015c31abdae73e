import { collect } from "@goshawk/config";
import { InputError } from "@goshawk/input";
import { Option, type Command } from "commander";
import { availableParallelism } from "node:os";
import { print } from "../command-line/console.ts";
import { addAutopilotFlags, addFlightFlags } from "../scenario/flags.ts";
import { exitOnSignals } from "../command-line/signals.ts";
import { flyCampaign, reportCampaign } from "./campaign.ts";
import { readDesign, type DesignFlags } from "./design.ts";
import { onRedis } from "./dispatch.ts";
import { KEEP_CHOICES, type Job } from "./job.ts";
import { planCampaign } from "./plan.ts";
import { buildId, onThreads } from "./pool.ts";
import { serveCampaigns } from "./remote-worker.ts";
import { CampaignStore } from "./store.ts";

const MAX_THREADS = 256;

interface CampaignFlags extends DesignFlags {
  readonly out: string;
  readonly keep: Job["keep"];
  readonly jobs: number;
  readonly redis?: string;
  readonly quiet?: boolean;
}

export function registerCampaign(program: Command): void {
  const campaign = program
    .command("campaign")
    .description("fly worlds × seeds × settings and tabulate them; run it again to resume")
    .argument("[FILE]", "a YAML or JSON campaign file; flags override it")
    .option("--world <FILE|NAME...>", "world files or generated worlds")
    .option("--seeds <LIST>", "such as 0-9 or 1,5,20-29 (default: 0)")
    .option("--vary <KEY=A,B>", "fly each of these values of a setting; may be repeated", collect);
  addAutopilotFlags(addFlightFlags(campaign))
    .option("--out <DIR>", "where the results go", "out/campaign")
    .addOption(
      new Option("--keep <WHICH>", "flights whose files are kept").choices(KEEP_CHOICES).default("failed"),
    )
    .addOption(threadsOption().conflicts("redis"))
    .option("--redis <URL>", "hand the flights to worker processes through this Redis server")
    .option("--quiet", "show no progress line")
    .action(runCampaign);

  program
    .command("worker")
    .description("fly for the campaigns on a Redis server, until stopped")
    .requiredOption("--redis <URL>", "such as redis://127.0.0.1:6379")
    .addOption(threadsOption())
    .action(({ redis, jobs }: { redis: string; jobs: number }) => {
      exitOnSignals();
      return serveCampaigns(redis, jobs);
    });
}

async function runCampaign(file: string | undefined, flags: CampaignFlags): Promise<void> {
  const build = buildId();
  const plan = planCampaign(readDesign(file, flags), flags.keep, build);
  const runner = flags.redis === undefined ? onThreads(flags.jobs) : onRedis(flags.redis, build);
  exitOnSignals();
  const flights = await flyCampaign(plan, new CampaignStore(flags.out), runner, flags.quiet);
  print(reportCampaign(flights, flags.out));
  process.exitCode = flights.every(({ outcome }) => outcome === "reached") ? 0 : 1;
}

function threadsOption(): Option {
  return new Option("--jobs <N>", "flights at a time")
    .default(availableParallelism(), "one per core")
    .argParser((text) => {
      if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_THREADS) return Number(text);
      throw new InputError(`--jobs: expected a whole number from 1 to ${MAX_THREADS}, got "${text}"`);
    });
}
