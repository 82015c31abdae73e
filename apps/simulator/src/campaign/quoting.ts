import { shellWord } from "@goshawk/input";

export type Cell = string | number | undefined;

/** RFC 4180. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function toCsv(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(csvCell).join(",")}\n`).join("");
}

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const inert = /^(\s*[=+\-@]|[\t\r\n])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** For a POSIX shell. */
export function toShell(words: readonly string[]): string {
  return words.map(shellWord).join(" ");
}

/** A Markdown table, padded so that it also reads as plain text. */
export function toMarkdown(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) =>
    row.map((cell) => cell.replace(/[\\|<>`*[\]&]/g, "\\$&").replace(/\p{Cc}/gu, " ")),
  );
  const widths = cells[0].map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column].length), 3),
  );
  const [header, ...body] = cells.map((row) => row.map((cell, column) => cell.padEnd(widths[column])));
  return [header, widths.map((width) => "-".repeat(width)), ...body]
    .map((row) => `| ${row.join(" | ")} |\n`)
    .join("");
}
