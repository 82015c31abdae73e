import { clamp, norm, type Vec3 } from "@goshawk/geometry";
import type { Setpoint, Settings } from "@goshawk/navigator";

export type Motion = Pick<Setpoint, "time" | "position" | "velocity" | "acceleration">;

/** The room that the planner leaves around a trajectory for the vehicle to stray in. */
export type Margins = Pick<Settings["vehicle"], "margin" | "marginGrowth">;

export interface Deviation {
  /** From the path, m. */
  readonly distance: number;
  /** Of the margin there: above 1, the body may be in space that was never checked. */
  readonly share: number;
}

interface Station {
  readonly time: number;
  readonly position: Vec3;
  /** The margin to the side, and up and down. */
  readonly level: number;
  readonly vertical: number;
}

/** How far the vehicle may lag, s. */
const BEHIND = 1.5;
const SPACING = 0.03;
const LEAST_MARGIN = 1e-3;

/** The tube that the planner has checked. A vehicle that is early or late in it hits nothing that stands still. */
export class SweptPath {
  private readonly stations: Station[] = [];

  constructor(private readonly margins: Margins) {}

  extend(motion: Motion): void {
    const { stations } = this;
    if (motion.time - (stations.at(-1)?.time ?? -Infinity) < SPACING) return;
    stations.push(this.stationAt(motion));
    while (stations[0].time < motion.time - BEHIND) stations.shift();
  }

  /** `ahead` continues the path with what is committed but not flown yet. */
  deviationOf([x, y, z]: Vec3, ahead: readonly Motion[]): Deviation {
    const stations = [...this.stations, ...ahead.map((motion) => this.stationAt(motion))];
    let distance = Infinity;
    let share = Infinity;
    for (let index = 0; index < stations.length; index++) {
      const from = stations[index];
      const to = stations[Math.min(index + 1, stations.length - 1)];
      const dx = to.position[0] - from.position[0];
      const dy = to.position[1] - from.position[1];
      const dz = to.position[2] - from.position[2];
      const ox = x - from.position[0];
      const oy = y - from.position[1];
      const oz = z - from.position[2];
      const along = clamp((ox * dx + oy * dy + oz * dz) / (dx * dx + dy * dy + dz * dz || 1), 0, 1);
      const aside = Math.sqrt((ox - along * dx) ** 2 + (oy - along * dy) ** 2);
      const above = oz - along * dz;
      const level = from.level + along * (to.level - from.level);
      const vertical = from.vertical + along * (to.vertical - from.vertical);
      distance = Math.min(distance, Math.sqrt(aside ** 2 + above ** 2));
      share = Math.min(share, Math.sqrt((aside / level) ** 2 + (above / vertical) ** 2));
    }
    return { distance, share };
  }

  private stationAt({ time, position, velocity, acceleration }: Motion): Station {
    const { marginGrowth: growth } = this.margins;
    const margin = Math.max(this.margins.margin, LEAST_MARGIN);
    const extra = growth.speed * norm(velocity) + growth.acceleration * norm(acceleration);
    return { time, position, level: margin + extra, vertical: margin + growth.vertical * extra };
  }
}
