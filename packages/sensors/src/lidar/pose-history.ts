import { interpolatePoses, type Pose } from "@goshawk/geometry";

/** The poses of the last `span` seconds. */
export class PoseHistory {
  private readonly rows: { readonly time: number; readonly pose: Pose }[] = [];

  constructor(private readonly span: number) {}

  /** The time of the oldest pose. */
  get since(): number {
    return this.rows[0]?.time ?? Infinity;
  }

  add(time: number, pose: Pose): void {
    const { rows } = this;
    if (time <= (rows.at(-1)?.time ?? -Infinity)) return;
    rows.push({ time, pose });
    while (rows.length > 1 && rows[1].time <= time - this.span) rows.shift();
  }

  /** Outside the history, the pose at its nearer end. */
  at(time: number): Pose {
    const { rows } = this;
    const next = rows.findIndex((row) => row.time > time);
    if (next <= 0) return rows[next === 0 ? 0 : rows.length - 1].pose;
    const [from, to] = [rows[next - 1], rows[next]];
    return interpolatePoses(from.pose, to.pose, (time - from.time) / (to.time - from.time));
  }
}
