import { metres, type Mark, type Plan } from "./plan.ts";

const CELLS_PER_TICK = 50;
const MARGIN = 44;
const PIXELS_PER_CELL = 2;

/** One unit of the drawing is one cell. */
export function planAsSvg(plan: Plan, marks: readonly Mark[]): string {
  const { solid, cell, west, north } = plan;
  const [width, height] = [solid[0].length + 2 * MARGIN, solid.length + 2 * MARGIN];
  const pins = marks.map(({ name, point }) => {
    const [x, y] = [point[0] / cell - west + 0.5, north - point[1] / cell + 0.5];
    return `<g fill="#c2410c"><circle cx="${x}" cy="${y}" r="3"/><text x="${x}" y="${y - 5}">${name}</text></g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width * PIXELS_PER_CELL}" height="${height * PIXELS_PER_CELL}"`,
    ` viewBox="${-MARGIN} ${-MARGIN} ${width} ${height}" font-family="sans-serif" font-size="8" text-anchor="middle">`,
    `<rect x="${-MARGIN}" y="${-MARGIN}" width="${width}" height="${height}" fill="white"/>`,
    `<text y="-12" text-anchor="start">Plan at z = ${metres(plan.height)} m: x to the right, y up, in metres</text>`,
    ...grid(plan),
    `<path fill="#1f2937" shape-rendering="crispEdges" d="${solid.map(runsOf).join("")}"/>`,
    ...pins,
    "</svg>\n",
  ].join("\n");
}

function grid({ solid, cell, west, north }: Plan): string[] {
  const line = (path: string): string => `<path stroke="#cbd5e1" stroke-width="0.5" d="${path}"/>`;
  const vertical = solid[0].flatMap((_, column) => {
    if ((west + column) % CELLS_PER_TICK !== 0) return [];
    const label = `<text x="${column + 0.5}" y="${solid.length + 10}">${metres((west + column) * cell)}</text>`;
    return line(`M${column + 0.5} 0v${solid.length}`) + label;
  });
  const level = solid.flatMap((cells, row) => {
    if ((north - row) % CELLS_PER_TICK !== 0) return [];
    const label = `<text x="-3" y="${row + 3}" text-anchor="end">${metres((north - row) * cell)}</text>`;
    return line(`M0 ${row + 0.5}h${cells.length}`) + label;
  });
  return [...vertical, ...level];
}

/** A rectangle for each run of solid cells. */
function runsOf(cells: readonly boolean[], row: number): string {
  const runs = cells.map(Number).join("").matchAll(/1+/g);
  return Array.from(runs, ({ 0: run, index }) => `M${index} ${row}h${run.length}v1h-${run.length}z`).join("");
}
