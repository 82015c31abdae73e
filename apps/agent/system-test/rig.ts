import { spawn, type ChildProcess } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

const AGENT = join(__dirname, "../dist/main.js");
const SIMULATOR = join(__dirname, "../../simulator/dist/main.js");

/** The values of the set-up pages. */
export const PARAMETERS = {
  px4: { COM_OF_LOSS_T: 0.5, COM_OBL_RC_ACT: 5 },
  ardupilot: {
    GUID_TIMEOUT: 0.3,
    WPNAV_ACCEL: 750,
    PSC_JERK_XY: 20,
    ANGLE_MAX: 4500,
    WPNAV_ACCEL_Z: 300,
    ATC_SLEW_YAW: 18000,
  },
};

export function parameterFlags(autopilot: keyof typeof PARAMETERS) {
  const assignments = Object.entries(PARAMETERS[autopilot]).map(([name, value]) => `${name}=${value}`);
  // These tests judge rest by speed, and PX4's own Hold never rests on SIH's noisy IMU.
  const imu = autopilot === "px4" ? sets({ "simulator.wobble": 0.055 }) : [];
  return ["--autopilot", autopilot, ...imu, ...assignments.flatMap((assignment) => ["--param", assignment])];
}

export function sets(settings: Record<string, unknown>) {
  return Object.entries(settings).flatMap(([key, value]) => ["--set", `${key}=${JSON.stringify(value)}`]);
}

/** Several programs start at once, on a machine that may be slow. */
export const SIMULATED = sets({ "agent.preflight.wait": 30 });

/** A child process whose output is kept, with its JSON lines parsed. */
export class Program {
  readonly child: ChildProcess;
  readonly exit: Promise<number | null>;
  readonly lines: Record<string, unknown>[] = [];
  text = "";
  hasEnded = false;

  constructor([command, ...flags]: string[], cwd: string) {
    this.child = spawn(command, flags, { cwd, stdio: ["ignore", "pipe", "pipe"] });
    this.child.stderr!.on("data", (chunk) => (this.text += chunk));
    this.child.on("error", (error) => (this.text += error.message));
    createInterface(this.child.stdout!).on("line", (line) => {
      this.text += `${line}\n`;
      if (line.startsWith('{"')) this.lines.push(JSON.parse(line));
    });
    this.exit = new Promise((resolve) => this.child.on("close", resolve));
    void this.exit.then(() => (this.hasEnded = true));
  }

  where(fields: Record<string, unknown>) {
    return this.lines.filter((line) => Object.entries(fields).every(([key, value]) => line[key] === value));
  }

  async until(what: string, holds: () => unknown, seconds = 60) {
    for (const deadline = Date.now() + 1000 * seconds; !holds(); await sleep(20)) {
      if (this.hasEnded || Date.now() > deadline)
        throw new Error(`Waited in vain for ${what}:\n${this.text}`);
    }
  }

  async line(fields: Record<string, unknown>, seconds?: number) {
    await this.until(JSON.stringify(fields), () => this.where(fields).length > 0, seconds);
    return this.where(fields)[0];
  }

  async ending(seconds?: number) {
    await this.until("the exit", () => this.hasEnded, seconds);
    return this.exit;
  }
}

export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), "goshawk-agent-"));
  /** Put before every command. */
  prefix: string[] = [];
  private readonly programs: Program[] = [];

  start(command: string[]) {
    const program = new Program([...this.prefix, ...command], this.folder);
    this.programs.push(program);
    return program;
  }

  /** A SITL listens on every interface, so it and all that talks to it get a network of loopback alone. */
  async isolate() {
    const holder = this.start([
      "unshare",
      "--net",
      "sh",
      "-c",
      "ip link set lo up && echo isolated && exec sleep 600",
    ]);
    await holder.until("a network namespace", () => holder.text.includes("isolated"));
    this.prefix = ["nsenter", "--target", String(holder.child.pid), "--net"];
  }

  /** The verdict of the referee in the folder `shared`. */
  async judge(shared: string, world: string, table: string, ...flags: string[]) {
    const referee = this.start(["python3", resolve(shared, "referee/referee"), world, table, ...flags]);
    await referee.ending();
    return referee.lines[0] ?? referee.text;
  }

  table(name: string) {
    return this.read(name)
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(",").map(Number));
  }

  write(name: string, text: string) {
    writeFileSync(join(this.folder, name), text);
    return join(this.folder, name);
  }

  read(name: string) {
    return readFileSync(join(this.folder, name), "utf8");
  }

  async serve(flags: string[]) {
    const program = this.start([
      process.execPath,
      SIMULATOR,
      "serve",
      "--camera-port",
      "0",
      "--out",
      "truth",
      ...flags,
    ]);
    const { mavlink, camera } = (await program.line({ event: "listening" })) as Record<string, string>;
    const finish = async () => {
      program.child.kill("SIGTERM");
      await program.ending();
      return JSON.parse(this.read("truth/summary.json"));
    };
    return { program, mavlink, camera, links: ["--mavlink", mavlink, "--camera-url", camera], finish };
  }

  agent(flags: string[], nodeFlags: string[] = []) {
    return this.start([process.execPath, ...nodeFlags, AGENT, ...flags]);
  }

  groundStation(url: string, ...words: string[]) {
    return this.start([process.execPath, join(__dirname, "ground-station.cjs"), url, ...words]);
  }

  /** Ground, and upright cylinders given as x, y and radius. */
  world(cylinders: number[][]) {
    const model = (name: string, pose: string, geometry: string) =>
      `<model name="${name}"><pose>${pose} 0 0 0</pose><link name="body"><collision name="solid"><geometry>${geometry}</geometry></collision></link></model>`;
    const models = cylinders.map(([x, y, radius], index) =>
      model(
        `tree${index}`,
        `${x} ${y} 3`,
        `<cylinder><radius>${radius}</radius><length>6</length></cylinder>`,
      ),
    );
    const ground = model("ground", "0 0 0", "<plane><normal>0 0 1</normal><size>300 300</size></plane>");
    return this.write(
      "trees.world",
      `<sdf version="1.6"><world name="trees">${ground}${models.join("")}</world></sdf>`,
    );
  }

  async close() {
    for (const { child } of this.programs) child.kill("SIGKILL");
    await Promise.all(this.programs.map(({ exit }) => exit));
    const { GOSHAWK_KEEP: keep } = process.env;
    if (keep !== undefined) {
      this.write("output.txt", this.programs.map(({ text }) => text).join("\n"));
      cpSync(this.folder, join(keep, basename(this.folder)), { recursive: true, verbatimSymlinks: true });
    }
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export async function withRig(work: (rig: Rig) => Promise<void>) {
  const rig = new Rig();
  try {
    await work(rig);
  } finally {
    await rig.close();
  }
}
