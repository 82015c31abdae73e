const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const BRACKETED = /^\[(.*)\]$|^\((.*)\)$/s;

/**
 * The numbers of `1,2,3`, `1 2 3`, `[1, 2, 3]` or `(1, 2, 3)`; undefined if the text is anything else.
 * Commas and spaces never both separate, because `1,5 2` may hold a decimal comma.
 */
export function readNumbers(text: string): number[] | undefined {
  const plain = text.replaceAll("−", "-").trim();
  const [, square, round] = BRACKETED.exec(plain) ?? [];
  const list = (square ?? round ?? plain).trim();
  const words = list.split(list.includes(",") ? "," : /\s+/);
  const numbers = words.map((word) => (DECIMAL.test(word.trim()) ? Number(word) : NaN));
  return numbers.every(Number.isFinite) ? numbers : undefined;
}
