import uPlot from "uplot";
import type { Replay } from "../replay/replay.ts";
import { indexAt } from "../replay/series.ts";
import type { Clock } from "./clock.ts";
import { decimal, element, type Panel } from "./dom.ts";
import { COLOR } from "./palette.ts";
import { plotData, type Curve, type PlotData } from "./plot-data.ts";

const AXIS: uPlot.Axis = {
  stroke: COLOR.muted,
  font: "10px Inter, system-ui, sans-serif",
  grid: { stroke: COLOR.grid, width: 1 },
  ticks: { show: false },
  gap: 3,
};

/** Keeps the ticks of a nearly flat curve short enough to fit. */
const LEAST_RANGE = 0.01;

/** A bar fills its slot, and is between 1 and 6 pixels wide. */
const BARS = uPlot.paths.bars?.({ size: [1, 6, 1] });

/** The plots share the timeline: each shows the cursor, and dragging on one moves it. */
export class Plots implements Panel {
  readonly root: HTMLElement;
  private readonly plots: readonly Plot[];

  constructor(
    private readonly replay: Replay,
    clock: Clock,
  ) {
    this.plots = plotData(replay).map((data) => new Plot(data, (time) => clock.seek(time)));
    this.root = element("div", "plots", ...this.plots.map(({ root }) => root));
  }

  refresh(): void {
    plotData(this.replay).forEach((data, index) => this.plots[index].setData(data, this.replay.duration));
  }

  show(time: number): void {
    for (const plot of this.plots) plot.show(time);
  }
}

class Plot {
  readonly root: HTMLElement;
  private readonly chart: uPlot;
  private readonly cursor = element("i", "cursor");
  private readonly readings: readonly HTMLElement[];
  private duration = 1;

  constructor(
    private data: PlotData,
    seek: (time: number) => void,
  ) {
    const area = element("div", "area");
    this.readings = data.curves.map(({ color }) =>
      Object.assign(element("span", ""), { style: `color:${color}` }),
    );
    const title = element("span", "", data.title, element("small", "", ` ${data.unit}`));
    const caption = element("figcaption", "", title, element("span", "readings", ...this.readings));
    this.root = element("figure", "plot", caption, area);
    this.chart = new uPlot(this.options(), [[], ...data.curves.map(() => [])], area);
    const { over } = this.chart;
    over.append(this.cursor);
    const drag = (event: PointerEvent): void => {
      if (event.buttons !== 1) return;
      over.setPointerCapture(event.pointerId);
      seek(this.chart.posToVal(event.clientX - over.getBoundingClientRect().left, "x"));
    };
    over.addEventListener("pointerdown", drag);
    over.addEventListener("pointermove", drag);
    new ResizeObserver(() =>
      this.chart.setSize({ width: area.clientWidth, height: area.clientHeight }),
    ).observe(area);
  }

  setData(data: PlotData, duration: number): void {
    this.data = data;
    this.duration = duration || 1;
    const columns = data.stacked
      ? stack(data.curves).reverse()
      : data.curves.map(({ values }) => [...values]);
    this.root.classList.toggle("empty", !columns[0].some((value) => value !== null));
    this.chart.setData([data.rows.map(({ time }) => time), ...columns]);
  }

  show(time: number): void {
    const { rows, curves, digits } = this.data;
    const index = indexAt(rows, time);
    this.cursor.style.left = `${(100 * time) / this.duration}%`;
    curves.forEach(({ label, values }, curve) => {
      const value = values[index] ?? null;
      this.readings[curve].textContent = `${label} ${value === null ? "–" : decimal(value, digits)}`;
    });
  }

  private options(): uPlot.Options {
    const { curves, stacked } = this.data;
    // The tallest layer of a stack is drawn first, and the others over it.
    const series = (stacked ? curves.toReversed() : curves).map(({ color }) => ({
      points: { show: false },
      ...(stacked ? { fill: color, width: 0, paths: BARS } : { stroke: color, width: 1.25 }),
    }));
    return {
      width: 300,
      height: 80,
      padding: [4, 12, 0, 0],
      pxAlign: false,
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [0, this.duration] },
        y: { range: (_, low, high) => this.range(low ?? 0, high ?? 0) },
      },
      axes: [
        { ...AXIS, size: 16, values: (_, ticks) => ticks.map((tick) => `${tick} s`) },
        { ...AXIS, size: 42, space: 12, values: (_, ticks) => ticks.map(String) },
      ],
      series: [{}, ...series],
      hooks: { draw: [(chart) => this.drawLimits(chart)] },
    };
  }

  private range(least: number, most: number): uPlot.Range.MinMax {
    const limits = this.data.limits.map(({ value }) => value);
    const [low, high] = [Math.min(least, 0, ...limits), Math.max(most, LEAST_RANGE, ...limits)];
    const padding = 0.08 * (high - low);
    return [low < 0 ? low - padding : 0, high + padding];
  }

  private drawLimits(chart: uPlot): void {
    const { ctx: pen, bbox } = chart;
    pen.save();
    pen.lineWidth = uPlot.pxRatio;
    pen.setLineDash([4 * uPlot.pxRatio, 3 * uPlot.pxRatio]);
    for (const { value, color } of this.data.limits) {
      pen.strokeStyle = color;
      pen.stroke(new Path2D(`M${bbox.left} ${chart.valToPos(value, "y", true)}h${bbox.width}`));
    }
    pen.restore();
  }
}

function stack(curves: readonly Curve[]): (number | null)[][] {
  let sums: number[] = [];
  return curves.map(({ values }) => (sums = values.map((value, index) => (sums[index] ?? 0) + (value ?? 0))));
}
