import { InputError } from "@goshawk/input";
import { parseSeed } from "../scenario/flags.ts";

export const MAX_FLIGHTS = 100_000;

/** Reads a list such as `1,5,10-19`. A seed that is named twice counts once. */
export function parseSeeds(place: string, text: string): number[] {
  const seeds = new Set<number>();
  for (const part of text.split(",")) {
    const [, from = part, to = part] = /^(.+?)(?:-|–|\.\.)(.+)$/.exec(part.trim()) ?? [];
    const [first, last] = [parseSeed(place, from), parseSeed(place, to)];
    if (last < first) throw new InputError(`${place}: the range "${part}" runs backwards`);
    if (seeds.size + last - first >= MAX_FLIGHTS)
      throw new InputError(`${place}: the limit is ${MAX_FLIGHTS} seeds`);
    for (let seed = first; seed <= last; seed++) seeds.add(seed);
  }
  return [...seeds];
}
