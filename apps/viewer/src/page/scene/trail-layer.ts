import { Color, Group } from "three";
import type { Replay } from "../../replay/replay.ts";
import { indexAt } from "../../replay/series.ts";
import { COLOR, SPEED_COLORS } from "../palette.ts";
import { ORDER, type Layer, type SceneFrame } from "./layer.ts";
import { Polyline } from "./lines.ts";

const RAMP = SPEED_COLORS.map((color) => new Color(color));

/** The path flown so far, coloured by speed, and a faint line for the whole of it. */
export class TrailLayer implements Layer {
  readonly root: Group = Object.assign(new Group(), { name: "trail" });
  private readonly flown = new Polyline({
    vertexColors: true,
    linewidth: 4,
    transparent: true,
    depthTest: false,
  });
  private readonly whole = new Polyline({ color: new Color(COLOR.muted).multiplyScalar(0.4), linewidth: 1 });

  constructor(
    private readonly replay: Replay,
    private readonly frame: SceneFrame,
  ) {
    this.flown.renderOrder = ORDER.overlay;
    this.root.add(this.whole, this.flown);
  }

  refresh(): void {
    const { vehicle, totals } = this.replay;
    const points = vehicle.rows.map(({ position }) => this.frame.place(position));
    const colors = vehicle.rows.flatMap(({ speed }) => speedColor(speed / (totals.topSpeed || 1)).toArray());
    this.flown.setPoints(points, colors);
    this.whole.setPoints(points.filter((_, index) => index % 4 === 0));
  }

  show(time: number): void {
    this.flown.geometry.instanceCount = Math.max(indexAt(this.replay.vehicle.rows, time), 0);
  }
}

function speedColor(share: number): Color {
  const position = share * (RAMP.length - 1);
  const stop = Math.min(Math.floor(position), RAMP.length - 2);
  return RAMP[stop].clone().lerp(RAMP[stop + 1], position - stop);
}
