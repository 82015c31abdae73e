import type { Replay, Totals } from "../replay/replay.ts";
import type { Clock } from "./clock.ts";
import { element, type Panel } from "./dom.ts";

/** The outcome and the headline numbers. */
export class Header implements Panel {
  readonly root: HTMLElement = element("header", "");

  constructor(
    private readonly replay: Replay,
    private readonly clock: Clock,
  ) {}

  refresh(): void {
    const { title, source, profile, outcome, notes } = this.replay;
    const pending = this.clock.live ? "live" : "unfinished";
    const tone = outcome ? (outcome.outcome === "reached" ? "good" : "bad") : "open";
    const reason =
      outcome?.reason ?? (this.clock.live ? "The flight is under way." : "No outcome was recorded.");
    const heading = element(
      "div",
      "heading",
      element("p", "brand", `Goshawk ${source}${profile ? ` · ${profile} profile` : ""}`),
      element("h1", "", `${title} `, element("span", `badge ${tone}`, outcome?.outcome ?? pending)),
      element("p", "reason", reason),
      ...notes.map((note) => element("p", "note", note)),
    );
    this.root.replaceChildren(heading, element("div", "numbers", ...this.numbers()));
  }

  private numbers(): HTMLElement[] {
    const { totals, duration, craft } = this.replay;
    const meanSpeed = duration > 0 ? totals.distance / duration : 0;
    const p99 = percentile(totals, 0.99)?.toFixed(1) ?? "–";
    return [
      figure("Distance", totals.distance, 1, "m", `in ${duration.toFixed(1)} s`),
      figure("Top speed", totals.topSpeed, 1, "m/s", `mean ${meanSpeed.toFixed(1)}`),
      figure("Least clearance", totals.minClearance, 2, "m", craft ? `beyond ${craft.radius} m radius` : ""),
      figure("Tracking error", totals.maxTrackingError, 3, "m", "at most"),
      figure("Replans", totals.replans, 0, "", `${totals.failedReplans} failed`),
      figure("Replan time", percentile(totals, 0.5), 1, "ms", `median; p99 ${p99}`),
    ];
  }
}

function figure(
  name: string,
  value: number | undefined,
  digits: number,
  unit: string,
  remark: string,
): HTMLElement {
  const amount = value === undefined ? ["–"] : [value.toFixed(digits), element("small", "", ` ${unit}`)];
  const footnote = element("span", "", value === undefined ? "not known" : remark);
  return element("div", "", element("span", "", name), element("b", "", ...amount), footnote);
}

/** By nearest rank. */
function percentile({ replans, replanMs }: Totals, share: number): number | undefined {
  let left = Math.ceil(share * replans);
  const bins = Object.entries(replanMs).map(([ms, count]) => ({ ms: Number(ms), count }));
  return bins.sort((a, b) => a.ms - b.ms).find(({ count }) => (left -= count) <= 0)?.ms;
}
