import { InputError } from "@goshawk/input";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Throws an InputError that names the place in a file. */
export type Fail = (cause: string) => never;

export function failAt(place: string): Fail {
  return (cause) => {
    throw new InputError(`${place}: ${cause}`);
  };
}

/** A file's own words, cut short and made safe for a terminal. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function parseNumber(word: string, fail: Fail): number {
  const value = DECIMAL.test(word) ? Number(word) : NaN;
  if (Number.isFinite(value)) return value;
  const hint = /^-?\d+,\d+$/.test(word) ? "; write decimals with a point and separate numbers by spaces" : "";
  return fail(`${quote(word)} is not a finite number${hint}`);
}

/** A number, or NaN where a sensor wrote that it has none. */
export function parseMeasurement(word: string, fail: Fail): number {
  return /^[+-]?(nan|inf)/i.test(word) ? NaN : parseNumber(word, fail);
}

export function parseCount(word: string, fail: Fail): number {
  return /^\d{1,15}$/.test(word) ? Number(word) : fail(`${quote(word)} is not a count`);
}

export function parseNumbers(text: string, fail: Fail): number[] {
  const numbers: number[] = [];
  for (const [word] of text.matchAll(/\S+/g)) numbers.push(parseNumber(word, fail));
  return numbers;
}

/** Reads the lines of a text that are not blank, as words. */
export class Lines {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private line = 0,
  ) {}

  /** Fails at the line last read. */
  readonly fail: Fail = (cause) => failAt(`${this.file}:${this.line}`)(cause);

  next(): string[] | undefined {
    while (this.at < this.text.length) {
      const found = this.text.indexOf("\n", this.at);
      const end = found < 0 ? this.text.length : found;
      const content = this.text.slice(this.at, end).trim();
      this.at = end + 1;
      this.line++;
      if (content !== "") return content.split(/\s+/);
    }
    return undefined;
  }
}
