import { InputError, nearestWord } from "@goshawk/input";
import type { z } from "zod";
import { isRecord, merge, sourceOf, valueAt, type KeyPath, type Layer } from "./layer.ts";
import { childrenOf, keysOf, outlineAt, outlineOf, type Outline } from "./outline.ts";
import { respelled } from "./spelling.ts";

const MAX_REPORTED = 10;

/** Merges the layers, later over earlier. The error has one line for each flaw, with its place. */
export function validate<T>(schema: z.ZodType<T>, given: readonly Layer[]): T {
  const outline = outlineOf(schema);
  const layers = given.map((layer) => ({
    ...layer,
    values: withEmptySections(respelled(layer.values, [outline]), outline),
  }));
  const values = layers.reduce<unknown>((under, layer) => merge(under, layer.values), {});
  const result = schema.safeParse(values);
  if (result.success) return result.data;

  const line = (path: KeyPath, text: string): string =>
    `${sourceOf(layers, path) ?? layers.at(-1)?.locate(path)}: ${text}`;
  const lines = result.error.issues.slice(0, MAX_REPORTED).flatMap((issue) => {
    if (issue.code !== "unrecognized_keys")
      return line(issue.path, badValue(issue, valueAt(values, issue.path)));
    const keys = issue.keys.slice(0, MAX_REPORTED);
    return keys.map((key) => line([...issue.path, key], unknownKey(outline, issue.path, key)));
  });
  throw new InputError(lines.join("\n"));
}

/** YAML reads a section whose lines are all commented out as null. */
function withEmptySections(values: unknown, outline: Outline | undefined): unknown {
  if (outline?.properties === undefined) return values;
  if (!isRecord(values)) return values ?? {};
  return Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, withEmptySections(value, outlineAt(outline, [key]))]),
  );
}

function badValue({ path, message }: z.core.$ZodIssue, value: unknown): string {
  const name = path.length === 0 ? "the top level" : path.join(".");
  if (value === undefined) return `${name} is missing`;
  const shown = typeof value === "number" ? String(value) : JSON.stringify(value);
  const cause = message.replace(/^Invalid (input|option): /, "").replace(/^Too/, "too");
  return `${name} is ${shown.length > 60 ? `${shown.slice(0, 60)}…` : shown}: ${cause}`;
}

function unknownKey(outline: Outline, section: KeyPath, key: string): string {
  const dotted = (name: string): string => [...section, name].join(".");
  const siblings = childrenOf(outlineAt(outline, section)).map(([name]) => name);
  const misplaced = keysOf(outline).find((known) => `.${known}`.endsWith(`.${key}`));
  if (misplaced === dotted(key)) return `unknown key "${key}"; write it as nested keys, without dots`;
  const nearest = nearestWord(key, siblings);
  const advice = misplaced ?? (nearest === undefined ? undefined : dotted(nearest));
  const hint = advice === undefined ? `valid here: ${siblings.join(", ")}` : `did you mean "${advice}"?`;
  return `unknown key "${dotted(key)}"; ${hint}`;
}
