import { metres, type Mark, type Plan } from "./plan.ts";

const CELLS_PER_TICK = 10;
/** By whether the upper half (1) and the lower half (2) of a character are solid. */
const BLOCKS = [" ", "▀", "▄", "█"];

/** Each character holds two cells, one above the other, which makes them about square. */
export function planAsText(plan: Plan, marks: readonly Mark[]): string[] {
  const { cell, west, north, solid } = plan;
  const isTick = (index: number): boolean => index % CELLS_PER_TICK === 0;
  const lines = Array.from({ length: Math.ceil(solid.length / 2) }, (_, line) => {
    const tick = [north - 2 * line, north - 2 * line - 1].find(isTick);
    const characters = solid[2 * line].map((upper, column) => {
      const block = Number(upper) + 2 * Number(solid[2 * line + 1]?.[column] ?? false);
      return block === 0 && tick !== undefined && isTick(west + column) ? "+" : BLOCKS[block];
    });
    return { label: tick === undefined ? "" : metres(tick * cell), characters };
  });
  for (const { name, point } of marks) {
    const characters = lines[Math.floor((north - Math.round(point[1] / cell)) / 2)]?.characters;
    const column = Math.round(point[0] / cell) - west;
    if (characters?.[column] !== undefined) characters[column] = name[0];
  }
  const margin = Math.max(...lines.map(({ label }) => label.length));
  const ticks = solid[0].map((_, column) => isTick(west + column));
  return [
    `Plan at z = ${metres(plan.height)} m: x to the right, y up, ${metres(cell)} m a column`,
    ...lines.map(({ label, characters }) =>
      `${label.padStart(margin)} ${label ? "┤" : "│"}${characters.join("")}`.trimEnd(),
    ),
    `${" ".repeat(margin)} └${ticks.map((tick) => (tick ? "┬" : "─")).join("")}`,
    axisLabels(plan, ticks, margin + 2),
  ];
}

/** Each label starts under its tick, if the one before leaves room. */
function axisLabels({ west, cell }: Plan, ticks: readonly boolean[], indent: number): string {
  let text = "";
  ticks.forEach((tick, column) => {
    if (tick && text.length < indent + column)
      text = text.padEnd(indent + column) + metres((west + column) * cell);
  });
  return text;
}
