import { InputError } from "@goshawk/input";
import { Command, CommanderError } from "commander";
import { appendFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Findings } from "./findings.ts";
import { openForests } from "./forests.ts";
import { chooseParts, PARTS } from "./parts.ts";
import { Peers } from "./peers.ts";
import { render } from "./render.ts";
import { resultsOf } from "./results.ts";

const CHECK_FAILED = 1;
const BAD_INPUT = 2;
const FOLDER = join(import.meta.dirname, "..");

interface Flags {
  readonly worlds?: string;
  readonly json?: string;
  readonly only?: readonly string[];
  readonly markdown?: boolean;
  readonly chart?: string;
  readonly inputs?: string;
}

function parseFlags(): Flags {
  const addNames = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(",")];
  return new Command("npm run bench --")
    .description("Times the flight loop and its peers on the same inputs, and checks that the answers agree.")
    .option("--worlds <DIR>", "the folder of the paper's forests (default: ten generated ones)")
    .option("--json <FILE>", "write the ratios and raw times")
    .option("--only <NAMES>", `all, or some of ${PARTS.map(({ name }) => name).join(", ")}`, addNames)
    .option("--markdown", "print the figures as Markdown")
    .option("--chart <FILE>", "write the stage breakdown as SVG")
    .option("--inputs <DIR>", "keep the inputs, for other programs to run on")
    .exitOverride()
    .parse()
    .opts<Flags>();
}

/** Before minutes are spent. Files that exist keep their contents for now. */
function checkOutputs({ json, chart, inputs }: Flags): void {
  try {
    if (inputs !== undefined) mkdirSync(inputs, { recursive: true });
    for (const file of [json, chart].filter((path) => path !== undefined)) {
      mkdirSync(dirname(file), { recursive: true });
      appendFileSync(file, "");
    }
  } catch (error) {
    throw new InputError(`cannot write the results: ${(error as Error).message}`);
  }
}

async function bench(flags: Flags, scratch: string): Promise<void> {
  const parts = chooseParts(flags.only ?? []);
  if (flags.chart !== undefined && !parts.some(({ name }) => name === "voxels")) {
    throw new InputError("--chart needs the part voxels");
  }
  const forests = openForests(flags.worlds);
  checkOutputs(flags);
  const peers = new Peers(join(FOLDER, "peers"), scratch, flags.inputs);
  const findings: Record<string, Findings> = {};
  for (const { name, run } of parts) {
    console.error(`${process.uptime().toFixed(0).padStart(4)} s  ${name}`);
    findings[name] = await run({ forests, peers, scratch, root: join(FOLDER, "../..") });
  }
  publish(
    flags,
    findings,
    peers,
    flags.worlds === undefined ? `${forests.length} generated forests` : `${forests.length} forest files`,
  );
}

function publish(
  flags: Flags,
  findings: Readonly<Record<string, Findings>>,
  { missing }: Peers,
  worlds: string,
): void {
  const results = resultsOf(Object.values(findings));
  const machine = `${cpus()[0]?.model.trim() ?? process.arch}, ${availableParallelism()} cores, Node ${process.versions.node}`;
  const absences = Object.entries(missing).map(
    ([peer, why]) => `The peer ${peer} is missing and left out: ${why}.`,
  );
  console.log(
    render(
      results,
      [
        `Measured on ${machine}, with ${worlds}, at a load average of ${loadavg()[1].toFixed(1)}.`,
        ...absences,
      ],
      flags.markdown === true,
    ),
  );
  const { ratios, times, checks } = results;
  const parts = Object.fromEntries(Object.entries(findings).map(([name, { raw }]) => [name, raw]));
  const json = { formatVersion: 1, machine, worlds, ratios, times, missing, checks, parts };
  if (flags.json !== undefined) writeFileSync(flags.json, `${JSON.stringify(json, undefined, 2)}\n`);
  if (flags.chart !== undefined) writeFileSync(flags.chart, findings.voxels.chart ?? "");
  if (checks.some(({ passed }) => !passed)) process.exitCode = CHECK_FAILED;
}

const scratch = mkdtempSync(join(tmpdir(), "goshawk-bench-"));
try {
  await bench(parseFlags(), scratch);
} catch (error) {
  if (error instanceof InputError) console.error(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : BAD_INPUT;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
