import type { Replay } from "../replay/replay.ts";
import { hasCompared, hasFailed } from "../replay/rows.ts";
import type { Clock } from "./clock.ts";
import { button, element, type Panel } from "./dom.ts";
import { COLOR } from "./palette.ts";

const RATES = [0.1, 0.25, 0.5, 1, 2, 5];
const MARK_COLUMNS = 200;

/** Play, pause, speed and the timeline, which marks failed replans and warnings. */
export class Transport implements Panel {
  readonly root: HTMLElement;
  private readonly play: HTMLButtonElement;
  private readonly slider = element("input", "");
  private readonly marks = element("div", "marks");
  private readonly readout = element("span", "readout");

  constructor(
    private readonly replay: Replay,
    private readonly clock: Clock,
  ) {
    this.play = button("", "Space", () => clock.toggle());
    Object.assign(this.slider, { type: "range", min: "0", step: "any", ariaLabel: "Time" });
    this.slider.addEventListener("input", () => clock.seek(this.slider.valueAsNumber));
    const rate = element("select", "", ...RATES.map((r) => new Option(`${r}×`, `${r}`, r === 1, r === 1)));
    rate.ariaLabel = "Playback speed";
    rate.addEventListener("change", () => (clock.rate = Number(rate.value)));
    const timeline = element("div", "timeline", this.slider, this.marks);
    timeline.title =
      "Marks: violet for a choice between two paths, red for a failed replan, amber for a warning";
    this.root = element("div", "transport", this.play, timeline, this.readout, rate);
    document.addEventListener("keydown", (event) => {
      if (event.key !== " " || (event.target as Element).matches("button, select, summary")) return;
      event.preventDefault();
      clock.toggle();
    });
  }

  refresh(): void {
    const { duration, replans, events } = this.replay;
    this.slider.max = `${duration}`;
    this.marks.replaceChildren(
      ...this.marksFor(replans.rows.filter(hasCompared), COLOR.previousPath),
      ...this.marksFor(replans.rows.filter(hasFailed), COLOR.danger),
      ...this.marksFor(
        events.rows.filter(({ level }) => level !== "info"),
        COLOR.warning,
      ),
    );
  }

  show(time: number): void {
    const { playing } = this.clock;
    this.play.className = playing ? "pause" : "play";
    this.play.ariaLabel = playing ? "Pause" : "Play";
    this.slider.valueAsNumber = time;
    this.readout.textContent = `${time.toFixed(2)} s`;
  }

  private marksFor(rows: readonly { readonly time: number }[], color: string): HTMLElement[] {
    const columns = new Set(rows.map(({ time }) => Math.round((MARK_COLUMNS * time) / this.replay.duration)));
    return [...columns].map((column) =>
      Object.assign(element("i", ""), { style: `left:${(100 * column) / MARK_COLUMNS}%;color:${color}` }),
    );
  }
}
