import { Extent } from "./detection/extent.ts";
import { SOLID, type Samples } from "./detection/samples.ts";
import type { Track } from "./track.ts";

/** How far beyond a predicted body its returns may lie: at least and at most, m; and in deviations. */
const SLACK = { least: 0.12, most: 0.6, track: 2, noise: 3 };
/** A round body's visible surface is on average this share of its radius before its centre. */
const FACE = 0.7;

/** The samples that a gate has of one surface. */
interface Part {
  readonly surface: number;
  readonly from: number;
  to: number;
}

/** Where a track expects its returns in one frame, and those it has got. */
export class Gate {
  private readonly cos: number;
  private readonly sin: number;
  private readonly away: number;
  private readonly up: number;
  private readonly width: number;
  private readonly height: number;
  private readonly noise: number;
  private readonly slackAlong: number;
  private readonly slackAcross: number;
  private readonly slackUp: number;
  readonly isMoving: boolean;
  private readonly parts: Part[] = [];
  private count: number = 0;

  constructor(
    { filter, halfWidth, halfHeight, isMoving }: Track,
    readonly index: number,
    private readonly samples: Samples,
    private readonly cells: Int32Array,
  ) {
    const { view, pitch } = samples;
    const [x, y, z] = filter.vector(0).map((value, axis) => value - view.eye[axis]);
    this.away = Math.hypot(x, y);
    const cos = (this.cos = this.away > 0 ? x / this.away : 1);
    const sin = (this.sin = this.away > 0 ? y / this.away : 0);
    this.up = z;
    this.width = halfWidth;
    this.height = halfHeight;
    this.isMoving = isMoving;
    this.noise = view.deviationAt(this.away);
    const slack = (variance: number): number =>
      Math.min(SLACK.least + SLACK.track * Math.sqrt(variance), SLACK.most) + pitch * this.away;
    this.slackAlong = slack(filter.varianceAlong(0, [cos, sin, 0])) + SLACK.noise * this.noise;
    this.slackAcross = slack(filter.varianceAlong(0, [-sin, cos, 0]));
    this.slackUp = slack(filter.varianceAlong(0, [0, 0, 1]));
  }

  mayHold({ cos, sin, near, far, left, right }: Extent): boolean {
    const [inLine, offLine] = [cos * this.cos + sin * this.sin, cos * this.sin - sin * this.cos];
    const [deep, wide] = [this.width + this.slackAlong, this.width + this.slackAcross];
    const [along, reachAlong] = [this.away * inLine, Math.abs(inLine) * deep + Math.abs(offLine) * wide];
    const [across, reachAcross] = [this.away * offLine, Math.abs(offLine) * deep + Math.abs(inLine) * wide];
    return (
      along + reachAlong > near &&
      along - reachAlong < far &&
      across + reachAcross > right &&
      across - reachAcross < left
    );
  }

  /** How badly a sample fits the body; Infinity outside the gate. One that is not `free` must lie inside a mover. */
  cost(cell: number, isFree: boolean): number {
    if (!isFree && !this.isMoving) return Infinity;
    const { cos, sin, width, samples } = this;
    const across = Math.abs(cos * samples.y[cell] - sin * samples.x[cell]);
    if (across > width + this.slackAcross) return Infinity;
    const along = cos * samples.x[cell] + sin * samples.y[cell] - this.away;
    const aside = Math.max(across - width, 0);
    const above = Math.max(Math.abs(samples.z[cell] - this.up) - this.height, 0);
    const beyond = Math.max(Math.abs(along) - width, 0);
    const excess =
      (aside / this.slackAcross) ** 2 + (above / this.slackUp) ** 2 + (beyond / this.slackAlong) ** 2;
    if (
      excess > 1 ||
      (!isFree && (aside > 0 || above > 0 || along > this.noise || beyond > 0.05 + 2 * this.noise))
    )
      return Infinity;
    const offFace = (along + FACE * width) / (0.2 + 2 * this.noise);
    return (across / (width + 0.1)) ** 2 + offFace ** 2 + 4 * excess;
  }

  claim(cell: number, surface: number): void {
    const { parts } = this;
    if (parts.length === 0 || parts[parts.length - 1].surface !== surface)
      parts.push({ surface, from: this.count, to: this.count });
    this.cells[this.count++] = cell;
    parts[parts.length - 1].to = this.count;
  }

  /** Keeps its largest part, and the others unless they are seen to be apart from that. */
  settle(release: (cell: number) => void): Int32Array {
    const { parts, cells, samples } = this;
    if (parts.length <= 1) return cells.subarray(0, this.count);
    const largest = parts.reduce((most, part) => (part.to - part.from > most.to - most.from ? part : most));
    const main = new Extent(samples, cells, largest.from, largest.to);
    let kept = 0;
    for (const part of parts) {
      const { from, to } = part;
      if (part !== largest && this.isApart(main, new Extent(samples, cells, from, to, main))) {
        for (let n = from; n < to; n++) release(cells[n]);
      } else {
        cells.copyWithin(kept, from, to);
        kept += to - from;
      }
    }
    return cells.subarray(0, kept);
  }

  /** A gap between two parts counts unless something nearer fills it. */
  private isApart(main: Extent, part: Extent): boolean {
    const { samples } = this;
    const { cos, sin, away } = main;
    const spacing = samples.pitch * main.depth;
    // Both as they appear at the main part's distance.
    const scale = away / part.away;
    const [right, left] = [Math.max(main.right, scale * part.right), Math.min(main.left, scale * part.left)];
    const [bottom, top] = [Math.max(main.bottom, scale * part.bottom), Math.min(main.top, scale * part.top)];
    if (Math.max(right - left, bottom - top) < 1.5 * spacing)
      return main.near - part.near > samples.stepAt(main.depth) + 2 * this.noise;
    const across = (right + left) / 2;
    const between = samples.cellOf(cos * away - sin * across, sin * away + cos * across, (bottom + top) / 2);
    return between < 0 || !(samples.kind[between] === SOLID && samples.depth[between] < main.depth);
  }
}
