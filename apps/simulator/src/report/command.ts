import { openFlightLog } from "@goshawk/flight-log";
import { InputError, isFolder } from "@goshawk/input";
import { emptyReplay, ReplayBuilder } from "@goshawk/viewer";
import type { Command } from "commander";
import { extname, join, parse, resolve } from "node:path";
import { printWarning } from "../command-line/console.ts";
import { writeFlightPage } from "./pages.ts";
import { LOG_NAME, REPORT_NAME } from "./recording.ts";

export function registerReport(program: Command): void {
  program
    .command("report")
    .description("make a report page from a flight log, the agent's too")
    .argument("<LOG>", `a flight log, or a folder that holds ${LOG_NAME}`)
    .option("--out <FILE|DIR>", `an .html file, or a folder for ${REPORT_NAME} (default: beside the log)`)
    .action(report);
}

async function report(given: string, flags: { readonly out?: string }): Promise<void> {
  const path = isFolder(given) ? join(given, LOG_NAME) : given;
  const target = resolve(reportPath(path, flags.out));
  if (target === resolve(path))
    throw new InputError(`${path}: the report would replace the log; choose another --out`);
  const log = await openFlightLog(path);
  const builder = new ReplayBuilder(emptyReplay(log.header));
  for await (const record of log.records) builder.add(record);
  for (const defect of log.defects) printWarning(`${path}: ${defect}`);
  builder.replay.notes.push(...log.defects);
  writeFlightPage(target, builder.replay);
  console.log(target);
}

/** A log with a name of its own gets a report of that name, so that it never replaces another flight's. */
function reportPath(log: string, out: string | undefined): string {
  if (out !== undefined) return /^\.html?$/i.test(extname(out)) ? out : join(out, REPORT_NAME);
  const { dir, base, name } = parse(log);
  return join(dir, base === LOG_NAME ? REPORT_NAME : `${name}.html`);
}
