#!/usr/bin/env node
import { registerInit } from "@goshawk/config";
import { InputError } from "@goshawk/input";
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { registerCheck } from "./check.ts";
import { registerRun } from "./run.ts";

const program = new Command("goshawk-agent")
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();
for (const register of [registerRun, registerCheck, registerInit]) register(program);

process.exitCode = await program.parseAsync().then(() => process.exitCode, exitCodeFor);

/** A failure that is nobody's input is not rethrown: in flight, `run` keeps the process alive through those. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  console.error(error instanceof InputError ? `error: ${error.message}` : error);
  return error instanceof InputError ? 2 : 1;
}
