#!/usr/bin/env node
import { registerInit, runAsTyped } from "@goshawk/config";
import { printable } from "@goshawk/input";
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { registerCheck } from "./preflight/check.ts";
import { registerReplay } from "./replay/index.ts";
import { registerRun } from "./run/run.ts";

const program = new Command("goshawk-agent")
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();
for (const register of [registerRun, registerCheck, registerReplay, registerInit]) register(program);

process.exitCode = await runAsTyped(program, process.argv.slice(2)).then(() => process.exitCode, exitCodeFor);

/** A failure that is nobody's input is not rethrown: in flight, `run` keeps the process alive through those. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  // By name, as the replay's bundle has its own copy of the class.
  const isBadInput = error instanceof Error && error.name === "InputError";
  console.error(isBadInput ? `error: ${printable(error.message)}` : error);
  return isBadInput ? 2 : 1;
}
