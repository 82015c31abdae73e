import { InputError } from "@goshawk/input";
import { toSdf } from "@goshawk/world";
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { z } from "zod";
import { print, printWarning } from "../../command-line/console.ts";
import { checkMission, defaultTimeout } from "../../flight/mission.ts";
import { allOf } from "../../flight/observer.ts";
import { spreadOf, summarySchema, Tally, type Ending, type Summary } from "../../flight/summary.ts";
import { recordFlight } from "../../report/index.ts";
import { describeFlight } from "../../results/describe.ts";
import { FlightTables } from "../../results/flight-tables.ts";
import { ResultFolder } from "../../results/result-folder.ts";
import { openScenario } from "../../scenario/flags.ts";
import { isGenerated, type Scenario } from "../../scenario/scenario.ts";
import { goalWarnings } from "../../scenario/warnings.ts";
import { exitOnSignals } from "../../command-line/signals.ts";
import type { DemoFlags } from "../flags.ts";
import type { Moment } from "../stage.ts";
import { GroundTruth } from "../ground-truth.ts";
import { AGENT_LOG } from "./agent-process.ts";
import { flyLive, rigOptions, type LiveFlight } from "./live-flight.ts";
import { playBackLog, sampleOf } from "./log-playback.ts";

const BAD_INPUT = 2;
/** The agent's files, and their names among the results. */
const KEPT_FILES = { "reference.csv": "reference.csv", "flight.mcap": "agent.mcap", [AGENT_LOG]: AGENT_LOG };

const spreadSchema = summarySchema.shape.replanMs.default(spreadOf([]));
const agentSummarySchema = z.looseObject({
  outcome: z.string(),
  reason: z.string(),
  startedAt: z.number().optional(),
  replanMs: spreadSchema,
  fusionMs: spreadSchema,
  setpointGapMs: spreadSchema,
});

type AgentSummary = z.output<typeof agentSummarySchema>;
type DemoSummary = Summary & { readonly setpointGapMs: Summary["replanMs"]; readonly agent: AgentSummary };

export async function demo(flags: DemoFlags): Promise<void> {
  const scenario = openScenario(flags);
  const { source, world, mission, config } = scenario;
  checkMission(world, mission, config);
  goalWarnings(world, mission, config.vehicle.radius).forEach(printWarning);
  const options = rigOptions(scenario, flags);
  const out = flags.out ?? join("out", `${parse(source.world).name}-${flags.autopilot}`);
  const folder = new ResultFolder(out);
  const scratch = mkdtempSync(join(tmpdir(), "goshawk-demo-"));
  exitOnSignals();
  process.once("exit", () => {
    folder.discard();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });
  if (isGenerated(source.world)) folder.add("world.sdf", toSdf(world));

  const page = flags.watch && (await recordFlight(scenario, new ResultFolder(join(scratch, "watch")), flags));
  const flight = await flyLive(scenario, options, {
    folder: scratch,
    flags,
    onMoment(moment: Moment) {
      if (!page) return;
      // The page moves the actors by its own clock, so among them it starts when they do.
      if (world.topSpeed > 0 && !moment.worldTime) return;
      page.onSample(sampleOf(world, moment, (world.topSpeed > 0 && moment.worldTime) || moment.time));
      void page.pace();
    },
  });
  if (flight.exit === BAD_INPUT) throw new InputError("the agent refused its settings");
  const summary = await writeUp(scenario, flight, scratch, folder);
  if (page) await page.finish(summary);
  const { autopilot } = flags;
  folder.publish({ ...summary, autopilot, world: source.world, settings: config }, [source.world]);
  print(describeFlight(summary, config.vehicle.radius, out));
  process.exitCode = summary.outcome === "reached" ? 0 : 1;
}

async function writeUp(
  scenario: Scenario,
  flight: LiveFlight,
  scratch: string,
  folder: ResultFolder,
): Promise<DemoSummary> {
  const { world, mission, config } = scenario;
  const agent = readAgentSummary(join(scratch, "summary.json"), flight.exit);
  const tables = new FlightTables(folder.draft);
  const truth = new GroundTruth(
    world,
    { goal: mission.goal, radius: config.vehicle.radius, floor: -Infinity },
    tables,
  );
  const moments: Moment[] = [];
  // Where actors move, the tables start when they did.
  const first = flight.moments.findLastIndex(({ time, worldTime }) =>
    world.topSpeed > 0 && agent.startedAt !== undefined ? worldTime === 0 : time <= (agent.startedAt ?? 0),
  );
  for (const moment of flight.moments.slice(Math.max(first, 0))) {
    if (truth.collision || moment.isLanding) break;
    truth.observe(moment);
    moments.push(moment);
  }
  tables.flush();
  for (const [name, kept] of Object.entries(KEPT_FILES)) {
    if (existsSync(join(scratch, name))) copyFileSync(join(scratch, name), join(folder.draft, kept));
  }
  const tally = new Tally();
  const recording = await recordFlight(scenario, folder);
  await playBackLog(world, moments, join(scratch, "flight.mcap"), allOf(tally, recording), () =>
    recording.pace(),
  );
  const summary: DemoSummary = {
    formatVersion: 1,
    ...(truth.collision ?? flight.timeout ?? truth.verdict ?? endingBy(agent, truth.whereabouts)),
    ...truth.measures,
    maxTrackingError: tally.measures.maxTrackingError,
    replanMs: agent.replanMs,
    fusionMs: agent.fusionMs,
    setpointGapMs: agent.setpointGapMs,
    ...tally.counts,
    realTimeFactor: 1,
    mission: { ...mission, timeout: mission.timeout ?? defaultTimeout(mission, config) },
    agent,
  };
  await recording.finish(summary);
  return summary;
}

function readAgentSummary(path: string, exit: LiveFlight["exit"]): AgentSummary {
  const missing = { outcome: "stopped", reason: `it ended with ${exit} and wrote no summary` };
  return agentSummarySchema.parse(existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : missing);
}

/** The agent's word counts only for why the goal was not reached. */
function endingBy({ outcome, reason }: AgentSummary, whereabouts: string): Ending {
  return {
    outcome: outcome === "unreachable" ? outcome : "stalled",
    reason: `${whereabouts}; the agent says ${outcome}: ${reason}`,
  };
}
