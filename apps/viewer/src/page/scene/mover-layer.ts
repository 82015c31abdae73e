import { predict, type Mover } from "@goshawk/tracker";
import * as three from "three";
import type { Replay } from "../../replay/replay.ts";
import { indexAt } from "../../replay/series.ts";
import { COLOR } from "../palette.ts";
import { ORDER, type Layer, type SceneFrame } from "./layer.ts";

/** Seconds ahead at which a mover's region is drawn. */
const AHEAD = [0.5, 1];
const RING_POINTS = 24;
/** A box's twelve edges, as pairs of corners whose bits are x, y and z. */
const EDGES = [0, 1, 2, 3, 4, 5, 6, 7, 0, 2, 1, 3, 4, 6, 5, 7, 0, 4, 1, 5, 2, 6, 3, 7];

/** The tracks under the cursor: a box for each, dim while it is out of view, and rings where it may be soon. */
export class MoverLayer implements Layer {
  readonly root: three.Group = new three.Group();
  private readonly bright = lines(1);
  private readonly dim = lines(0.4);

  constructor(
    private readonly replay: Replay,
    private readonly frame: SceneFrame,
  ) {
    this.root.name = "movers";
    this.root.add(this.bright, this.dim);
  }

  show(time: number): void {
    const { rows } = this.replay.movers;
    const movers = rows[indexAt(rows, time)]?.movers ?? [];
    const [seen, hidden] = [true, false].map((wanted) =>
      movers.filter(({ unseenFor }) => (unseenFor === 0) === wanted),
    );
    setPoints(
      this.bright,
      seen.flatMap((mover) => this.bodyOf(mover, time)),
    );
    setPoints(this.dim, [
      ...hidden.flatMap((mover) => this.bodyOf(mover, time)),
      ...movers.flatMap((mover) => AHEAD.flatMap((ahead) => this.ringOf(mover, time + ahead))),
    ]);
  }

  private bodyOf(mover: Mover, time: number): three.Vector3[] {
    const centre = this.frame.place(predict(mover, time).centre);
    const corners = EDGES.map((bits) =>
      new three.Vector3(...mover.halfSize.map((half, axis) => (bits & (1 << axis) ? half : -half))).add(
        centre,
      ),
    );
    return [...corners, centre, this.frame.place(predict(mover, time + AHEAD[AHEAD.length - 1]).centre)];
  }

  private ringOf(mover: Mover, time: number): three.Vector3[] {
    const { centre, halfSize } = predict(mover, time);
    return Array.from({ length: 2 * RING_POINTS }, (_, end) => {
      const angle = (2 * Math.PI * Math.ceil(end / 2)) / RING_POINTS;
      return new three.Vector3(halfSize[0] * Math.cos(angle), halfSize[1] * Math.sin(angle), 0).add(
        this.frame.place(centre),
      );
    });
  }
}

function lines(opacity: number): three.LineSegments {
  const material = new three.LineBasicMaterial({
    color: COLOR.mover,
    opacity,
    transparent: true,
    depthTest: false,
  });
  const segments = new three.LineSegments(new three.BufferGeometry(), material);
  return Object.assign(segments, { frustumCulled: false, renderOrder: ORDER.overlay });
}

function setPoints(segments: three.LineSegments, points: three.Vector3[]): void {
  segments.geometry.dispose();
  segments.geometry = new three.BufferGeometry().setFromPoints(points);
  segments.visible = points.length > 0;
}
