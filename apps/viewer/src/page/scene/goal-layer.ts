import * as three from "three";
import type { Replay } from "../../replay/replay.ts";
import { indexAt } from "../../replay/series.ts";
import { COLOR } from "../palette.ts";
import { ORDER, type Layer, type SceneFrame } from "./layer.ts";
import { Polyline } from "./lines.ts";

const PIN_HEIGHT = 4;

/** A pin on the goal of the moment. */
export function goalLayer({ goals }: Replay, frame: SceneFrame): Layer {
  const style = { color: COLOR.goal, transparent: true, depthTest: false };
  const ring = new three.Mesh(new three.TorusGeometry(0.7, 0.05, 6, 40), new three.MeshBasicMaterial(style));
  const head = new three.Mesh(new three.SphereGeometry(0.3).translate(0, 0, PIN_HEIGHT), ring.material);
  const stem = new Polyline({ ...style, linewidth: 2 });
  stem.setPoints([new three.Vector3(), new three.Vector3(0, 0, PIN_HEIGHT)]);
  const pin = new three.Group().add(ring, head, stem);
  for (const piece of pin.children) piece.renderOrder = ORDER.overlay;
  return {
    root: Object.assign(new three.Group().add(pin), { name: "goal" }),
    show: (time) => {
      const index = indexAt(goals.rows, time);
      pin.visible = index >= 0;
      if (pin.visible) pin.position.copy(frame.place(goals.rows[index].position));
    },
  };
}
