import { stageChart } from "../src/chart.ts";
import { spreadOf } from "../src/measure.ts";
import { render } from "../src/render.ts";
import { resultsOf } from "../src/results.ts";

const results = resultsOf([
  { raw: {}, ours: { fusion: 10 }, theirs: { fusion: 120, search: 120, replanP99: 120 } },
  { raw: {}, ours: { search: 0.1, kdTree: 2 }, checks: [{ passed: false, text: "They differ." }] },
]);

test("a ratio is theirs ÷ ours, and is left out unless both were measured", () => {
  expect(results.ratios).toEqual({ fusion: 12, search: 1200 });
  expect(results.times.kdTree).toEqual({ oursMs: 2 });
});

test("a missed target, a missing peer and a failed check all show", () => {
  const page = render(results, [], true);
  expect(page).toMatch(/^\| fusion .*\| 12 +\| ≥ 35 +\| no +\|$/m);
  expect(page).toMatch(/^\| search .*\| yes \|$/m);
  expect(page).toMatch(/^\| kdTree .*\| missing /m);
  expect(page).toContain("- FAILED: They differ.");
  expect(render(results, [], false)).not.toContain("|");
});

test("percentiles are by nearest rank", () => {
  expect(spreadOf(Array.from({ length: 200 }, (_, n) => 200 - n))).toEqual({
    count: 200,
    median: 100,
    p99: 198,
    max: 200,
  });
});

test("the chart stacks stages in proportion to their times", () => {
  const chart = stageChart([
    { label: "a", stageMs: { goal: 1, search: 4, primitive: 0, collision: 0, cost: 0, other: 0 } },
  ]);
  expect(chart).toContain('x="110.0" y="70" width="106.0"');
  expect(chart).toContain('x="216.0" y="70" width="424.0"');
  expect(chart).toContain("5.00 ms");
});
