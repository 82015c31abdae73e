#!/usr/bin/env node
import { registerInit, runAsTyped } from "@goshawk/config";
import { InputError, printable } from "@goshawk/input";
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { registerCampaign } from "./campaign/commands.ts";
import { registerFly } from "./fly/fly.ts";
import { registerInspect } from "./inspect/index.ts";
import { registerReport } from "./report/index.ts";
import { registerServe } from "./serve/index.ts";

const BAD_INPUT = 2;

const program = new Command("goshawk-sim")
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();
registerFly(program);
registerCampaign(program);
registerInspect(program);
registerReport(program);
registerServe(program);
registerInit(program);

try {
  await runAsTyped(program, process.argv.slice(2));
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : BAD_INPUT);
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${printable(error.message)}`);
  process.exit(BAD_INPUT);
}
