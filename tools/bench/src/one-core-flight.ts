import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import type { Setup } from "./findings.ts";
import { GOAL, RADIUS, START } from "./forests.ts";
import { throttle } from "./throttle.ts";

const TIMEOUT = 200;
const PARAMETERS: readonly string[] = ["COM_OF_LOSS_T=0.5", "COM_OBL_RC_ACT=5", "COM_RC_OVERRIDE=3"];

const spreadSchema = z.object({ median: z.number(), p99: z.number() });
const summarySchema = z.object({
  reason: z.string(),
  flightTime: z.number(),
  setpointGapMs: spreadSchema,
  replanMs: spreadSchema,
  fusionMs: spreadSchema,
  coresUsed: z.number(),
  peakResidentMb: z.number(),
});
const listeningSchema = z.object({ mavlink: z.string(), camera: z.string() });

export type OneCoreFlight = z.output<typeof summarySchema> & {
  /** By the simulator's judgement, with no collision. */
  readonly hasArrived: boolean;
  readonly log: string;
};

/** The agent with its defaults on `share` of the first core, and the played PX4 and sensor on the second. */
export async function flyOnOneCore(
  { root, scratch }: Setup,
  worldFile: string,
  sensor: readonly string[],
  share: number,
): Promise<OneCoreFlight> {
  const out = mkdtempSync(join(scratch, "one-core-"));
  const read = (name: string): string => readFileSync(join(out, name), "utf8");
  const start = (core: string, app: string, ...args: string[]): ChildProcess => {
    const log = openSync(join(out, app), "w");
    const program = [process.execPath, join(root, "apps", app, "dist/main.js")];
    const mission = [`--goal=${GOAL.join()}`, `--radius=${RADIUS}`, ...sensor];
    const child = spawn("taskset", ["--cpu-list", core, ...program, ...args, ...mission], {
      cwd: out,
      stdio: ["ignore", log, "inherit"],
    });
    closeSync(log);
    return child;
  };
  spawnSync("npm", ["run", "-s", "build"], { cwd: root, stdio: "ignore" });
  const simulator = start(
    "1",
    "simulator",
    ...["serve", `--world=${worldFile}`, `--start=${START.join()}`, `--timeout=${TIMEOUT}`],
    ...["--autopilot=px4", "--mavlink-port=0", "--camera-port=0", "--hand-over=3", "--out=truth"],
    ...PARAMETERS.map((parameter) => `--param=${parameter}`),
  );
  const served = once(simulator, "exit");
  try {
    while (simulator.exitCode === null && !read("simulator").includes("\n")) await sleep(50);
    const { mavlink, camera } = listeningSchema.parse(JSON.parse(read("simulator").split("\n")[0]));
    const agent = start(
      "0",
      "agent",
      "run",
      `--mavlink=${mavlink}`,
      `--camera-url=${camera}`,
      "--out=flight",
    );
    const flown = once(agent, "exit");
    if (share < 1 && agent.pid !== undefined) throttle(agent.pid, share);
    await flown;
  } finally {
    simulator.kill();
    await served;
  }
  const summary = summarySchema.parse(JSON.parse(read("flight/summary.json")));
  return { ...summary, hasArrived: simulator.exitCode === 0, log: read("agent") };
}
