import * as three from "three";
import type { MapHistory } from "../../replay/map-history.ts";
import { COLOR } from "../palette.ts";
import { ORDER, type Layer, type SceneFrame } from "./layer.ts";

const VERTEX_SHADER = `
  uniform float time, cell, floorHeight, viewportHeight;
  uniform vec3 low, high;
  attribute float from, until;
  varying vec4 tint;
  void main() {
    vec4 seen = modelViewMatrix * vec4(position, 1.0);
    // A voxel's centre may lie just inside the surface that it marks, so it moves towards the eye.
    seen.xyz -= 1.5 * cell * normalize(seen.xyz);
    bool occupied = from <= time && time < until;
    gl_Position = occupied ? projectionMatrix * seen : vec4(2.0, 2.0, 2.0, 1.0);
    float pixels = 0.5 * cell * viewportHeight * projectionMatrix[1][1] / -seen.z;
    gl_PointSize = clamp(0.8 * pixels, 1.0, 0.012 * viewportHeight);
    float height = position.z - floorHeight;
    float newness = 1.0 - smoothstep(0.0, 0.3, time - from);
    vec3 color = mix(mix(low, high, smoothstep(0.0, 3.0, height)), vec3(1.0), 0.25 * newness);
    tint = vec4(color, abs(height) < 1.5 * cell ? 0.3 : 0.9);
  }`;

const FRAGMENT_SHADER = `
  varying vec4 tint;
  void main() {
    if (length(gl_PointCoord - 0.5) > 0.56) discard;
    gl_FragColor = tint;
    #include <colorspace_fragment>
  }`;

/** Every spell of every voxel is on the graphics card, which picks those of the moment: scrubbing costs nothing. */
export class MapLayer implements Layer {
  readonly root: three.Points;
  private readonly uniforms = {
    time: { value: 0 },
    cell: { value: 0 },
    floorHeight: { value: 0 },
    viewportHeight: { value: 1 },
    low: { value: new three.Color(COLOR.mapLow) },
    high: { value: new three.Color(COLOR.mapHigh) },
  };

  constructor(
    private readonly history: MapHistory,
    private readonly frame: SceneFrame,
    floorHeight: number,
  ) {
    const { uniforms } = this;
    uniforms.floorHeight.value = floorHeight;
    const shaders = { vertexShader: VERTEX_SHADER, fragmentShader: FRAGMENT_SHADER };
    this.root = new three.Points(
      new three.BufferGeometry(),
      new three.ShaderMaterial({ ...shaders, uniforms, transparent: true }),
    );
    Object.assign(this.root, { name: "map", renderOrder: ORDER.map, frustumCulled: false });
    this.root.onBeforeRender = (renderer) => (uniforms.viewportHeight.value = renderer.domElement.height);
  }

  refresh(): void {
    const { cells, from, until, voxel, coarsening } = this.history;
    const cell = voxel * coarsening;
    const centres = new Float32Array(cells.length);
    for (let i = 0; i < cells.length; i++) centres[i] = (cells[i] + 0.5) * cell - this.frame.origin[i % 3];
    this.uniforms.cell.value = cell;
    this.root.geometry.dispose();
    this.root.geometry = new three.BufferGeometry()
      .setAttribute("position", new three.BufferAttribute(centres, 3))
      .setAttribute("from", new three.Float32BufferAttribute(from, 1))
      .setAttribute("until", new three.Float32BufferAttribute(until, 1));
  }

  show(time: number): void {
    this.uniforms.time.value = time;
  }
}
