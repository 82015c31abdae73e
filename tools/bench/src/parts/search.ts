import { JumpPointSearch } from "@goshawk/jps";
import { shortestLengths } from "../dijkstra.ts";
import type { Findings, Setup } from "../findings.ts";
import { cellsOf, GRID_SIZE, gridOf } from "../forest-grid.ts";
import { leastOf, millisecondsOf, spreadOf } from "../measure.ts";

const REPEATS = 3;

export function benchSearch({ forests, peers }: Setup): Findings {
  const jps = new JumpPointSearch();
  const queries = forests.flatMap((forest, index) => {
    const { grid, start, goals } = gridOf(forest);
    peers.keep(`search-${index}`, [[...GRID_SIZE, ...start, goals.length], goals.flat(), cellsOf(grid)]);
    const shortest = shortestLengths(grid, start, goals);
    return goals.map((goal, n) => {
      const result = jps.search(grid, start, goal);
      const length = result.status === "found" ? result.cost : Infinity;
      const ms = leastOf(REPEATS, () => millisecondsOf(() => jps.search(grid, start, goal)));
      return { ms, length, agrees: length === shortest[n] || Math.abs(length - shortest[n]) < 1e-6 };
    });
  });
  const oursMs = spreadOf(queries.map(({ ms }) => ms));
  const agreeing = queries.filter(({ agrees }) => agrees).length;
  return {
    raw: { oursMs, queries },
    ours: { search: oursMs.median },
    checks: [
      {
        passed: agreeing === queries.length,
        text: `${agreeing} of ${queries.length} searches cost what Dijkstra's does; the slowest took ${oursMs.max.toFixed(2)} ms.`,
      },
    ],
  };
}
