import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { spawn, type ChildProcess } from "node:child_process";
import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { z } from "zod";
import { SAMPLES_PER_SECOND } from "../../flight/observer.ts";
import { DEPTH_TOPIC } from "../flags.ts";
import type { Rig } from "../rig.ts";

export const AGENT_LOG = "agent.log";

/** The agent's program lies beside the simulator's, in a checkout and in node_modules alike. */
const AGENT_BESIDE = join(import.meta.dirname, "../../agent/dist/main.js");
const QUITTING_MS = 15_000;

const lineSchema = z.object({ level: z.number(), msg: z.string(), phase: z.string().optional() });
export type LogLine = z.output<typeof lineSchema>;

interface AgentOptions {
  readonly config: Config;
  readonly goal: Vec3;
  readonly folder: string;
  readonly logDepth: boolean;
}

/** `goshawk-agent run`, as a user would start it. */
export class AgentProcess {
  /** Its exit status, or the signal that ended it. */
  readonly exited: Promise<number | string>;
  private readonly child: ChildProcess;

  constructor({ config, goal, folder, logDepth }: AgentOptions, rig: Rig, onLine: (line: LogLine) => void) {
    const configFile = join(folder, "config.json");
    writeFileSync(configFile, JSON.stringify(wiredTo(rig, config)));
    const command = existsSync(AGENT_BESIDE) ? [process.execPath, AGENT_BESIDE] : ["goshawk-agent"];
    const flags = ["--config", configFile, `--goal=${goal.join()}`, "--out", folder];
    const args = [...command.slice(1), "run", ...flags, ...(logDepth ? ["--log-depth"] : [])];
    const child = (this.child = spawn(command[0], args, { stdio: ["ignore", "pipe", "inherit"] }));
    process.prependOnceListener("exit", () => child.kill("SIGKILL"));
    createInterface({ input: child.stdout }).on("line", (text) => {
      appendFileSync(join(folder, AGENT_LOG), `${text}\n`);
      const line = parseLine(text);
      if (line) onLine(line);
    });
    this.exited = new Promise((resolve, reject) => {
      child.on("close", (code, signal) => resolve(code ?? String(signal)));
      child.on("error", () => reject(new InputError("goshawk-agent is not installed, or not built")));
    });
  }

  /** Lets it stop the vehicle and write its files. */
  quit(): void {
    if (this.child.killed) return;
    this.child.kill("SIGTERM");
    setTimeout(() => this.child.kill("SIGKILL"), QUITTING_MS).unref();
  }
}

/** The user's settings, but for those that say where the devices are. */
function wiredTo(rig: Rig, config: Config): object {
  const { mavlink, ros, setpointRate, atEnd } = config.agent;
  const agent = {
    ...config.agent,
    mavlink: { url: rig.vehicle.url, stateRate: mavlink.stateRate },
    ros: { url: rig.cameraUrl, topic: DEPTH_TOPIC, nan: ros.nan },
    setpointRate: Math.max(setpointRate, SAMPLES_PER_SECOND),
    atEnd: atEnd === "land" ? atEnd : "hand-over",
  };
  return { ...config, agent };
}

function parseLine(text: string): LogLine | undefined {
  try {
    return lineSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
