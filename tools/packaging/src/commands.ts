import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** A program's commands, arguments and flags, read from its help. Their descriptions promise nothing. */
export async function commandsOf(program: string, words: readonly string[] = []): Promise<string> {
  const { stdout: help } = await promisify(execFile)(process.execPath, [program, ...words, "--help"]);
  const usage = help.slice("Usage: ".length, help.indexOf("\n"));
  const flags = termsUnder("Options", help).filter((flag) => !flag.includes("--help"));
  const names = termsUnder("Commands", help).map((term) => term.split(/[ |]/)[0]);
  const commands = await Promise.all(
    names.filter((name) => name !== "help").map((name) => commandsOf(program, [...words, name])),
  );
  return [[usage, ...flags.sort()].join("\n  "), ...commands.sort()].join("\n\n");
}

/** A term is indented by two spaces, and at least two more set it apart from its description. */
function termsUnder(heading: string, help: string): string[] {
  const section = help.split("\n\n").find((text) => text.startsWith(`${heading}:`)) ?? "";
  return [...section.matchAll(/^ {2}(\S+(?: \S+)*)/gm)].map(([, term]) => term);
}
