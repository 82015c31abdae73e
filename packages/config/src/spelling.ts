import { isRecord } from "./layer.ts";
import { readNumbers } from "./numbers.ts";
import { childrenOf, type Outline } from "./outline.ts";

/** The one of `names` that the text is, in any letter case. */
export function nameAmong<T>(names: readonly T[], text: unknown): T | undefined {
  if (typeof text !== "string") return undefined;
  const plain = text.trim().toLowerCase();
  return names.find((name) => name === text) ?? names.find((name) => String(name).toLowerCase() === plain);
}

/** The value as the schema spells it: a name in its own letter case, and `0,0,1` as a list. The rest is left to be refused. */
export function respelled(value: unknown, outlines: readonly Outline[]): unknown {
  const forms = outlines.flatMap(formsOf);
  if (forms.length === 0) return value;
  if (typeof value === "string") return fromText(value, forms);
  if (Array.isArray(value)) {
    const items = value.map((item, index) => respelled(item, itemsOf(forms, index)));
    // YAML reads [1 2 3] as a list of one text.
    const isSpaced = items.length === 1 && itemsOf(forms, 0).some(isNumeric);
    return (isSpaced && typeof items[0] === "string" && readNumbers(items[0])) || items;
  }
  if (!isRecord(value)) return value;
  const children = forms.flatMap(childrenOf);
  const outlinesOf = (key: string): Outline[] =>
    children.filter(([name]) => name === key).map(([, child]) => child);
  return Object.fromEntries(
    Object.entries(value).map(([key, child]) => [key, respelled(child, outlinesOf(key))]),
  );
}

function fromText(text: string, forms: readonly Outline[]): unknown {
  const names = forms.flatMap((form) => form.enum ?? []);
  const name = nameAmong(names, text);
  if (typeof name === "string") return name;
  const numbers = forms.some(({ type }) => type === "string" || type === undefined)
    ? undefined
    : readNumbers(text);
  if (numbers === undefined) return text;
  if (numbers.length > 1) return itemsOf(forms, 0).some(isNumeric) ? numbers : text;
  // It is in quotes, or has a typeset minus sign.
  return forms.some(isNumeric) ? numbers[0] : text;
}

function formsOf(outline: Outline): Outline[] {
  return (outline.anyOf ?? outline.oneOf)?.flatMap(formsOf) ?? [outline];
}

function itemsOf(forms: readonly Outline[], index: number): Outline[] {
  return forms.flatMap(({ items }) => {
    const item = Array.isArray(items) ? items[index] : items;
    return typeof item === "object" ? formsOf(item) : [];
  });
}

function isNumeric({ type }: Outline): boolean {
  return type === "number" || type === "integer";
}
