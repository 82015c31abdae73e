import { JumpPointSearch, type BitGrid } from "@goshawk/jps";
import type { Findings, Setup } from "../findings.ts";
import { GRID_SIZE, gridOf } from "../forest-grid.ts";
import { missionConfig } from "../forests.ts";
import { leastOf, millisecondsOf, spreadOf } from "../measure.ts";
import { SEALED_GOAL, withSealedGoal } from "../sealed-goal.ts";
import { fly, FOREST_MISSION } from "../timed-flight.ts";

const REPEATS = 3;
/** Just beside the start, so that neither end of the search is in a small pocket. */
const WALL_OFFSET = 5;

export function benchUnreachable({ forests }: Setup): Findings {
  const config = missionConfig();
  const budget = config.planner.searchBudget;
  const jps = new JumpPointSearch();
  const searches = forests.flatMap((forest) => {
    const { grid, start, goals } = gridOf(forest);
    const wall = start[0] + WALL_OFFSET;
    divide(grid, wall);
    return goals
      .filter(([x]) => x > wall)
      .map((goal) => {
        const { status, expanded } = jps.search(grid, start, goal, { budget });
        return {
          status,
          expanded,
          ms: leastOf(REPEATS, () => millisecondsOf(() => jps.search(grid, start, goal, { budget }))),
        };
      });
  });
  const searchMs = spreadOf(searches.map(({ ms }) => ms));
  const mostExpanded = Math.max(...searches.map(({ expanded }) => expanded));
  const { summary, replans } = fly(
    withSealedGoal(forests[0]),
    { ...FOREST_MISSION, goal: SEALED_GOAL },
    config,
  );
  const replanMs = spreadOf(replans.map(({ totalMs }) => totalMs));
  return {
    raw: { budget, mostExpanded, searchMs, replanMs, flight: summary },
    checks: [
      {
        passed: mostExpanded <= budget && searches.every(({ status }) => status !== "found"),
        text: `Searches for a goal behind a wall expanded at most ${mostExpanded} nodes, with a budget of ${budget}.`,
      },
      {
        passed: summary.outcome === "unreachable",
        text: `The flight to a walled-in goal ended as ${summary.outcome} after ${summary.flightTime.toFixed(1)} s.`,
      },
    ],
    table: {
      title: "An unreachable goal",
      head: ["Work", "Count", "Median, ms", "p99, ms", "Slowest, ms"],
      rows: [
        ["Search in a forest grid that a wall divides", ...Object.values(searchMs)],
        ["Replan on the flight to a walled-in goal", ...Object.values(replanMs)],
      ],
    },
  };
}

function divide(grid: BitGrid, x: number): void {
  for (let z = 0; z < GRID_SIZE[2]; z++) {
    for (let y = 0; y < GRID_SIZE[1]; y++) grid.setBlocked(x, y, z);
  }
}
