import type { Table } from "./findings.ts";
import type { Results } from "./results.ts";

/** `notes` come first. The Markdown is laid out as Prettier would. */
export function render({ tables, checks }: Results, notes: readonly string[], markdown: boolean): string {
  const heading = (title: string): string => (markdown ? `### ${title}` : title);
  const verdicts = checks.map(({ passed, text }) => `- ${passed ? "" : "FAILED: "}${text}`);
  return [
    ...notes,
    ...tables.flatMap((table) => [heading(table.title), renderTable(table, markdown)]),
    ...(verdicts.length > 0 ? [heading("Checks"), verdicts.join("\n")] : []),
  ].join("\n\n");
}

function renderTable({ head, rows }: Table, markdown: boolean): string {
  const cells = [head, ...rows].map((row) =>
    row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)),
  );
  const widths = head.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  return [cells[0], widths.map((width) => "-".repeat(width)), ...cells.slice(1)]
    .map((row) => row.map((cell, column) => cell.padEnd(widths[column])))
    .map((row) => (markdown ? `| ${row.join(" | ")} |` : `  ${row.join("  ")}`.trimEnd()))
    .join("\n");
}

function figure(value: number): string {
  if (!Number.isFinite(value)) return "none";
  return String(value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}
