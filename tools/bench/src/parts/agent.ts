import type { Vec3 } from "@goshawk/geometry";
import { generateWorld, toSdf, type World } from "@goshawk/world";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { Findings, Setup } from "../findings.ts";
import { GOAL, LONG_FOREST_SIDE, RADIUS, START } from "../forests.ts";
import { SEALED_GOAL, withSealedGoal } from "../sealed-goal.ts";

const spreadSchema = z.object({ median: z.number(), p99: z.number(), max: z.number() });
const summarySchema = z.object({
  outcome: z.string(),
  reason: z.string(),
  flightTime: z.number(),
  agent: z.object({
    setpointGapMs: spreadSchema,
    replanMs: spreadSchema,
    gcPauseMs: spreadSchema,
    peakResidentMb: z.number(),
  }),
});

interface Trip {
  readonly name: string;
  readonly world: World;
  readonly goal: Vec3;
  readonly expected: string;
}

export function benchAgent(setup: Setup): Findings {
  return flyAgent(setup, {
    name: "across the first forest",
    world: setup.forests[0].world,
    goal: GOAL,
    expected: "reached",
  });
}

export function benchAgentUnreachable(setup: Setup): Findings {
  const world = withSealedGoal(setup.forests[0]);
  return flyAgent(setup, { name: "to a walled-in goal", world, goal: SEALED_GOAL, expected: "unreachable" });
}

export function benchAgentEndurance(setup: Setup): Findings {
  const { world, goal } = generateWorld("forest", 0, { size: LONG_FOREST_SIDE });
  return flyAgent(setup, {
    name: `across a forest of ${LONG_FOREST_SIDE} m`,
    world,
    goal,
    expected: "reached",
  });
}

/** The real agent in real time, against the played autopilot and camera on loopback. */
function flyAgent({ root, scratch }: Setup, { name, world, goal, expected }: Trip): Findings {
  const out = mkdtempSync(join(scratch, "agent-"));
  const [worldFile, summaryFile] = [join(scratch, "agent.world"), join(out, "summary.json")];
  writeFileSync(worldFile, toSdf(world));
  const mission = {
    world: worldFile,
    start: START,
    goal,
    radius: RADIUS,
    limits: "5,5,8",
    altitude: "0.5,2",
    out,
  };
  const flags = Object.entries(mission).map(([flag, value]) => `--${flag}=${String(value)}`);
  const { stderr } = spawnSync("npm", ["run", "-s", "demo:agent", "--", "--quiet", ...flags], {
    cwd: root,
    encoding: "utf8",
  });
  const parsed = summarySchema.safeParse(
    existsSync(summaryFile) && JSON.parse(readFileSync(summaryFile, "utf8")),
  );
  if (!parsed.success) {
    return {
      raw: {},
      checks: [
        { passed: false, text: `The agent's flight ${name} left no measurements. ${stderr ?? ""}`.trim() },
      ],
    };
  }
  const { outcome, reason, flightTime, agent } = parsed.data;
  const ending = outcome === expected ? outcome : `${outcome} (${reason})`;
  return {
    raw: parsed.data,
    checks: [
      {
        passed: outcome === expected,
        text: `The agent's flight ${name} ended as ${ending} after ${flightTime.toFixed(1)} s.`,
      },
    ],
    table: {
      title: `The agent in real time, ${name}`,
      head: ["Measure", "Median", "p99", "Most"],
      rows: [
        ["Gap between setpoints, ms", ...Object.values(agent.setpointGapMs)],
        ["Replan, ms", ...Object.values(agent.replanMs)],
        ["Garbage-collection pause of the setpoint thread, ms", ...Object.values(agent.gcPauseMs)],
        ["Resident memory, MB", "", "", agent.peakResidentMb],
      ],
    },
  };
}
