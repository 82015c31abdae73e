import type { Vec3 } from "@goshawk/geometry";
import * as three from "three";
import type { Craft } from "../../replay/replay.ts";
import { viewOutline } from "../../replay/view-outline.ts";
import { COLOR } from "../palette.ts";
import { ORDER } from "./layer.ts";

/** The view of the camera or the lidar, in the body's frame. */
export function fieldOfView(craft: Craft): three.Object3D {
  const { lines, shade } = viewOutline(craft);
  const style = { color: COLOR.view, transparent: true, depthWrite: false };
  const outline = new three.LineSegments(
    geometryOf(lines),
    new three.LineBasicMaterial({ ...style, opacity: 0.35 }),
  );
  const fan = new three.Mesh(
    geometryOf(shade),
    new three.MeshBasicMaterial({ ...style, opacity: 0.06, side: three.DoubleSide }),
  );
  outline.renderOrder = fan.renderOrder = ORDER.overlay;
  const view = Object.assign(new three.Group().add(outline, fan), { name: "fieldOfView" });
  view.position.set(...craft.cameraMount.position);
  view.quaternion.set(...craft.cameraMount.orientation);
  return view;
}

function geometryOf(points: readonly Vec3[]): three.BufferGeometry {
  return new three.BufferGeometry().setFromPoints(points.map((point) => new three.Vector3(...point)));
}
