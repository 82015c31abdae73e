import { nearestWord, shellWord } from "@goshawk/input";
import { quote } from "../formats/text.ts";

/** The models that the user leaves out. An entry is a name, or names between commas, with `*` and `?` as wildcards. */
export class IgnoreList {
  private readonly met = new Set<string>();
  private readonly used = new Set<string>();
  private readonly exact: ReadonlySet<string>;
  private readonly patterns: readonly (readonly [string, RegExp])[];

  constructor(private readonly entries: readonly string[]) {
    const items = entries.flatMap(itemsOf);
    this.exact = new Set([...entries, ...items]);
    this.patterns = items.filter((item) => /[*?]/.test(item)).map((item) => [item, toRegExp(item)]);
  }

  /** Whether the model that goes by these names is left out. */
  has(...names: string[]): boolean {
    const matches = names.flatMap((name) => [
      ...(this.exact.has(name) ? [name] : []),
      ...this.patterns.filter(([, pattern]) => pattern.test(name)).map(([item]) => item),
    ]);
    for (const name of names) this.met.add(name);
    for (const match of matches) this.used.add(match);
    return matches.length > 0;
  }

  /** A complaint for each name that no model has had so far. */
  unmatched(): string[] {
    const items = this.entries.filter((entry) => !this.used.has(entry)).flatMap(itemsOf);
    return items
      .filter((item) => !this.used.has(item))
      .map((item) => {
        const nearest = nearestWord(item, this.met);
        const hint = nearest === undefined ? "" : `; the nearest is ${quote(nearest)}`;
        return `has no model ${quote(item)} to ignore${hint}`;
      });
  }
}

/** The flags that leave these models out, for a shell. */
export function ignoreFlags(names: readonly string[]): string {
  const isListable = (name: string): boolean => itemsOf(name)[0] === name;
  const listed = names.filter(isListable);
  const entries = [
    ...(listed.length > 0 ? [listed.join(",")] : []),
    ...names.filter((name) => !isListable(name)),
  ];
  return entries.map((entry) => `--ignore-model ${shellWord(entry)}`).join(" ");
}

function itemsOf(entry: string): string[] {
  return entry
    .split(",")
    .map((item) => item.trim())
    .filter((item) => item !== "");
}

function toRegExp(item: string): RegExp {
  const literal = item.replace(/[$()+.[\\\]^{|}]/g, "\\$&");
  return new RegExp(`^${literal.replaceAll("?", ".").replace(/\*+/g, ".*")}$`, "su");
}
