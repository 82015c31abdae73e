import { InputError, replaceFile } from "@goshawk/input";
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import { valueAt, type KeyPath } from "./layer.ts";
import { childrenOf, outlineOf, type Outline } from "./outline.ts";
import { PRESETS } from "./presets.ts";
import { configSchema } from "./schema.ts";

const SCHEMA_FILE = "goshawk.schema.json";

/** Adds the `init` command to an app. */
export function registerInit(program: Command): void {
  program
    .command("init")
    .description("write a commented configuration file, and a JSON Schema for editors beside it")
    .argument("[FILE]", "a .yaml or .json file", "goshawk.yaml")
    .option("--force", "replace the file if it exists")
    .action((file: string, { force }: { force?: boolean }) => {
      if (!force && existsSync(file)) throw new InputError(`${file} exists already; --force replaces it`);
      const outline = outlineOf(configSchema);
      const schemaFile = join(dirname(file), SCHEMA_FILE);
      replaceFile(
        file,
        extname(file).toLowerCase() === ".json" ? jsonTemplate(outline) : yamlTemplate(outline),
      );
      replaceFile(schemaFile, `${JSON.stringify(outline, null, 2)}\n`);
      console.log(`Wrote ${file} and ${schemaFile}`);
    });
}

/** Writing out a setting that a preset supplies would override the preset. */
function isWrittenOut(outline: Outline, path: KeyPath): boolean {
  const inPreset = Object.values(PRESETS).some((preset) => valueAt(preset, path) !== undefined);
  return outline.default !== undefined && !inPreset;
}

function yamlTemplate(outline: Outline): string {
  const header = [
    `# yaml-language-server: $schema=${SCHEMA_FILE}`,
    "# Goshawk settings, at their defaults. Any line may be left out, and flags override this file.",
    "# Commented-out settings have no fixed default, or follow camera.preset.",
  ];
  const sections = childrenOf(outline).filter(([key]) => key !== "$schema");
  const lines = sections.flatMap(([key, section]) => ["", ...yamlLines(section, [key])]);
  return `${[...header, ...lines].join("\n")}\n`;
}

function yamlLines(outline: Outline, path: readonly string[]): string[] {
  const indent = "  ".repeat(path.length - 1);
  const choices = outline.enum === undefined ? "" : ` (${outline.enum.join(" | ")})`;
  const comment = outline.description === undefined ? [] : [`${indent}# ${outline.description}${choices}`];
  if (outline.properties !== undefined) {
    const lines = childrenOf(outline).flatMap(([key, child]) => yamlLines(child, [...path, key]));
    return [...comment, `${indent}${outline.default === undefined ? "# " : ""}${path.at(-1)}:`].concat(
      outline.default === undefined ? lines.map((line) => line.replace(/^( *)(# )?/, "$1# ")) : lines,
    );
  }
  const example = outline.default ?? outline.enum?.[0];
  const value = example === undefined ? "" : ` ${JSON.stringify(example).replace(/([\d"]),/g, "$1, ")}`;
  return [...comment, `${indent}${isWrittenOut(outline, path) ? "" : "# "}${path.at(-1)}:${value}`];
}

/** JSON has no comments; editors show the descriptions from the schema. */
function jsonTemplate(outline: Outline): string {
  return `${JSON.stringify({ $schema: `./${SCHEMA_FILE}`, ...defaultsOf(outline, []) }, null, 2)}\n`;
}

function defaultsOf(section: Outline, path: KeyPath): object {
  return Object.fromEntries(
    childrenOf(section).flatMap(([key, child]) => {
      if (child.default === undefined) return [];
      if (child.properties !== undefined) return [[key, defaultsOf(child, [...path, key])]];
      return isWrittenOut(child, [...path, key]) ? [[key, child.default]] : [];
    }),
  );
}
