import type { Replay, ReplanReport, ReplanRow } from "../replay/replay.ts";
import { hasCompared, hasFailed } from "../replay/rows.ts";
import { indexAt } from "../replay/series.ts";
import type { Clock } from "./clock.ts";
import { button, element, swatch, type Panel } from "./dom.ts";
import { COLOR } from "./palette.ts";

const PATH_NAMES = ["Fresh", "Previous"];
const PATH_COLORS = [COLOR.freshPath, COLOR.previousPath];
const COST_PARTS = ["jerk", "velocity", "distance"] as const;
const CAUSES: Readonly<Record<string, string>> = {
  infeasible: "beyond the limits",
  occupied: "through an obstacle",
  unknown: "through unseen space",
  cloud: "through fresh depth points",
  altitude: "outside the altitude band",
};

/** Says in words and numbers what the replan under the cursor did. */
export class ReplanCard implements Panel {
  readonly root: HTMLElement;
  private readonly title = element("summary", "");
  private readonly body = element("div", "");
  private readonly nextFailure: HTMLButtonElement;
  private readonly nextChoice: HTMLButtonElement;
  private shown: ReplanRow | undefined | null = null;

  constructor(
    private readonly replay: Replay,
    private readonly clock: Clock,
  ) {
    const back = (): ReplanRow | undefined =>
      replay.replans.rows.findLast(({ time }) => time < (this.shown?.time ?? 0));
    this.nextFailure = button("Next failure", "Go to the next replan that failed", () =>
      this.goToNext(hasFailed),
    );
    this.nextChoice = button("Next choice", "Go to the next replan that weighed two paths", () =>
      this.goToNext(hasCompared),
    );
    const steps = element(
      "div",
      "steps",
      button("‹", "Previous replan", () => clock.seek(back()?.time ?? 0)),
      button("›", "Next replan", () => this.goToNext(() => true)),
      this.nextChoice,
      this.nextFailure,
    );
    this.root = Object.assign(element("details", "replan card", this.title, steps, this.body), {
      open: true,
    });
  }

  refresh(): void {
    this.nextFailure.disabled = this.replay.totals.failedReplans === 0;
    this.nextChoice.disabled = !this.replay.replans.rows.some(hasCompared);
  }

  show(): void {
    const { rows } = this.replay.replans;
    const row: ReplanRow | undefined = rows[indexAt(rows, this.clock.time)];
    if (row === this.shown) return;
    this.shown = row;
    const when =
      row && element("span", "", ` at ${row.time.toFixed(2)} s, took ${row.report.totalMs.toFixed(1)} ms`);
    this.title.replaceChildren(...(row ? [`Replan ${row.number}`, when] : ["No replan yet"]));
    this.body.replaceChildren(...(row ? describe(row) : []));
  }

  /** After the last one it starts again from the first. */
  private goToNext(isWanted: (row: ReplanRow) => boolean): void {
    const wanted = this.replay.replans.rows.filter(isWanted);
    const row = wanted.find(({ time }) => time > this.clock.time) ?? wanted.at(0);
    if (row) this.clock.seek(row.time);
  }
}

function describe({ report, rejections }: ReplanRow): HTMLElement[] {
  if (report.options.length === 0) return [verdict(report)];
  const radii = `Spheres of ${report.innerRadius.toFixed(1)} m and ${report.outerRadius.toFixed(1)} m.`;
  const costs = report.options.some(({ cost }) => cost) ? [costTable(report)] : [];
  return [verdict(report), ...costs, element("p", "", `${radii} ${describeRejections(rejections)}`)];
}

function verdict({ chosen, failure, options, reversed }: ReplanReport): HTMLElement {
  if (chosen === undefined) {
    const cause = element("b", "", `Failed: ${(failure ?? "no cause was given").replace(/\.$/, "")}.`);
    return element(
      "p",
      "verdict failed",
      cause,
      " The vehicle keeps its trajectory, or stops if that is blocked.",
    );
  }
  const weighed = options.filter(({ cost }) => cost);
  const blocked = options.some(({ jerkPart }) => jerkPart.length === 0);
  const why = blocked
    ? "; the other had no safe primitive"
    : weighed.length > 1
      ? " after weighing both"
      : "";
  const remark = options.length === 1 ? ", the only one weighed" : why;
  const turn = reversed ? " It turns back by more than 90°." : "";
  return element("p", "verdict", `Took the ${chosen === 0 ? "fresh" : "previous"} path${remark}.${turn}`);
}

function costTable({ options, chosen }: ReplanReport): HTMLElement {
  const heading = element(
    "tr",
    "",
    ...["Cost", ...COST_PARTS, "total"].map((name) => element("th", "", name)),
  );
  const rows = options.map(({ cost }, index) => {
    const parts = COST_PARTS.map((part) => cost?.[part] ?? NaN);
    const cells = [...parts, parts[0] + parts[1] + parts[2]].map((value) =>
      element("td", "", costText(value)),
    );
    const name = element("th", "", swatch("dot", PATH_COLORS[index]), PATH_NAMES[index]);
    return element("tr", index === chosen ? "chosen" : "", name, ...cells);
  });
  return element("table", "", heading, ...rows);
}

function costText(cost: number): string {
  if (Number.isNaN(cost)) return "–";
  return cost >= Number.MAX_VALUE ? "∞" : cost.toFixed(cost < 100 ? 2 : 0);
}

function describeRejections(rejections: ReplanRow["rejections"]): string {
  const counts = Object.entries(rejections).map(([cause, count]) => `${count} ${CAUSES[cause] ?? cause}`);
  return counts.length === 0 ? "No candidate was rejected." : `Rejected: ${counts.join(", ")}.`;
}
