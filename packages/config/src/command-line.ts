import { expandHome, InputError } from "@goshawk/input";
import type { Command, Option } from "commander";
import { nameAmong } from "./spelling.ts";

/** A flag or an argument takes a path if its placeholder says so. */
const PATH = /\b(FILE|DIR|LOG|world)\b(?![^<[]*[<[])/;
/** A command that was copied from a page may have no-break spaces around a flag, where a shell does not split. */
const SPACE_BESIDE_FLAG = /(?<=(?:^|[\u00a0\u202f])--[a-z-]+)[\u00a0\u202f]+|[\u00a0\u202f]+(?=--[a-z])/;
const PART_OF_LIST = /^[[(,]*([+−-]?\.?\d[\d.e+,-]*)?[\]),]*$/i;

/** Runs a program on its words as people type them: with `~` in paths, and choices in any letter case. */
export async function runAsTyped(program: Command, typed: readonly string[]): Promise<void> {
  const words = typed.flatMap((word) =>
    word.split(SPACE_BESIDE_FLAG).filter((part) => part !== "" || word === ""),
  );
  const options = program.commands.find((command) => command.name() === words[0])?.options ?? [];
  for (const option of options) {
    refuseSplitList(option, words);
    ignoreCase(option);
  }
  program.hook("preAction", (_, command) => expandPaths(command));
  await program.parseAsync(words, { from: "user" });
}

/** `--goal 1 2 3` is four words, and commander would only complain of their number. */
function refuseSplitList({ long, flags }: Option, words: readonly string[]): void {
  const form = /<([A-Z\d]+(?:\[?,[A-Z\d]+\]?)+)>/.exec(flags)?.[1];
  if (form === undefined) return;
  words.forEach((word, at) => {
    if (word !== long && !word.startsWith(`${long}=`)) return;
    const rest = [...word.split("=").slice(1), ...words.slice(at + 1)];
    const end = rest.findIndex((part) => part === "" || !PART_OF_LIST.test(part));
    const numbers = rest.slice(0, end < 0 ? undefined : end).map((part) => part.match(/[^[\](),]+/g) ?? []);
    if (numbers.length < 2 || numbers[0].length >= form.split(",").length) return;
    throw new InputError(`${long} takes ${form} as one word: write ${long} ${numbers.flat().join(",")}`);
  });
}

function ignoreCase(option: Option): void {
  const { argChoices } = option;
  const parse = option.parseArg?.bind(option);
  if (argChoices && parse)
    option.argParser((text, earlier) => parse(nameAmong(argChoices, text) ?? text, earlier));
}

function expandPaths(command: Command): void {
  const expand = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(expand) : typeof value === "string" ? expandHome(value) : value;
  for (const option of command.options.filter(({ flags }) => PATH.test(flags))) {
    const key = option.attributeName();
    if (command.getOptionValueSource(key) === "cli")
      command.setOptionValueWithSource(key, expand(command.getOptionValue(key)), "cli");
  }
  command.processedArgs = command.processedArgs.map((value: unknown, at) =>
    PATH.test(command.registeredArguments[at].name()) ? expand(value) : value,
  );
}
