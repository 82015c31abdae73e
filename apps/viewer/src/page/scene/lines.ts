import type { Vector3 } from "three";
import { Line2 } from "three/addons/lines/Line2.js";
import { LineGeometry } from "three/addons/lines/LineGeometry.js";
import { LineMaterial, type LineMaterialParameters } from "three/addons/lines/LineMaterial.js";

/** A line whose width is in pixels, and whose points can be replaced. */
export class Polyline extends Line2 {
  constructor(style: LineMaterialParameters) {
    super(new LineGeometry(), new LineMaterial(style));
    this.frustumCulled = false;
    this.visible = false;
  }

  /** `colors` holds red, green and blue for each point. */
  setPoints(points: readonly Vector3[], colors?: number[]): this {
    this.visible = points.length > 1;
    if (!this.visible) return this;
    this.geometry.dispose();
    this.geometry = new LineGeometry().setPositions(points.flatMap((point) => point.toArray()));
    if (colors) this.geometry.setColors(colors);
    return this.computeLineDistances();
  }
}
