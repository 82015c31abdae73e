import * as three from "three";
import type { Replay } from "../../replay/replay.ts";
import { indexAt } from "../../replay/series.ts";
import { COLOR } from "../palette.ts";
import { fieldOfView } from "./field-of-view.ts";
import { ORDER, type Layer, type SceneFrame } from "./layer.ts";

interface ScenePose {
  readonly position: three.Vector3;
  readonly orientation: three.Quaternion;
}

/** Drawn when the log does not say how large the vehicle is, m. */
const NOMINAL_RADIUS = 0.3;

/** Between the two nearest samples; undefined if the log has none. */
export function poseAt(
  { vehicle: { rows } }: Replay,
  frame: SceneFrame,
  time: number,
): ScenePose | undefined {
  if (rows.length === 0) return undefined;
  const index = Math.max(indexAt(rows, time), 0);
  const [from, to] = [rows[index], rows[index + 1] ?? rows[index]];
  const share = to.time > from.time ? Math.max(time - from.time, 0) / (to.time - from.time) : 0;
  const [first, second] = [from, to].map((row) => new three.Quaternion(...row.orientation).normalize());
  return {
    position: frame.place(from.position).lerp(frame.place(to.position), share),
    orientation: first.slerp(second, share),
  };
}

/** The quadrotor at its true size, with the sensor's field of view. */
export class VehicleLayer implements Layer {
  readonly root: three.Group = new three.Group();

  constructor(
    private readonly replay: Replay,
    private readonly frame: SceneFrame,
  ) {
    this.root.add(quadrotor(replay.craft?.radius ?? NOMINAL_RADIUS));
    if (replay.craft) this.root.add(fieldOfView(replay.craft));
  }

  show(time: number): void {
    const pose = poseAt(this.replay, this.frame, time);
    this.root.visible = pose !== undefined;
    if (!pose) return;
    this.root.position.copy(pose.position);
    this.root.quaternion.copy(pose.orientation);
  }
}

function quadrotor(radius: number): three.Object3D {
  const part = (geometry: three.BufferGeometry, color: string, opacity = 1): three.Mesh => {
    const style = { color, opacity, transparent: true, depthTest: false, side: three.DoubleSide };
    return Object.assign(new three.Mesh(geometry, new three.MeshBasicMaterial(style)), {
      renderOrder: ORDER.overlay + 2,
    });
  };
  const body = new three.Group().add(part(new three.BoxGeometry(0.5, 0.26, 0.14), COLOR.vehicle));
  for (const eighth of [1, 3, -3, -1]) {
    const color = Math.abs(eighth) === 1 ? COLOR.warning : COLOR.vehicle;
    const arm = new three.Group().add(
      part(new three.BoxGeometry(0.64, 0.06, 0.05).translate(0.32, 0, 0), COLOR.vehicle),
      part(new three.CircleGeometry(0.33, 24).translate(0.64, 0, 0.05), color, 0.25),
      part(new three.TorusGeometry(0.33, 0.03, 6, 24).translate(0.64, 0, 0.05), color),
    );
    body.add(arm.rotateZ((eighth * Math.PI) / 4));
  }
  body.scale.setScalar(radius);
  return body;
}
