import { Command } from "commander";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { addConfigFlags, layersFromFlags, resolveConfig } from "../src/index.ts";

export const folder = mkdtempSync(join(tmpdir(), "goshawk config é-"));
afterAll(() => rmSync(folder, { recursive: true }));

export function save(content: string | Uint8Array, name = "settings.yaml") {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export function load(...words: string[]) {
  const flags = addConfigFlags(new Command()).parse(words, { from: "user" }).opts();
  return resolveConfig(layersFromFlags(flags));
}

/** The message with the folder left out. */
export function refusal(...words: string[]) {
  try {
    load(...words);
  } catch (error) {
    if ((error as Error).name !== "InputError") throw error;
    return (error as Error).message.replaceAll(`${folder}/`, "");
  }
  return "accepted";
}
