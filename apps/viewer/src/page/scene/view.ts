import * as three from "three";
import type { Replay } from "../../replay/replay.ts";
import { button, decimal, element, type Panel } from "../dom.ts";
import { COLOR } from "../palette.ts";
import { Cameras, MODES } from "./cameras.ts";
import { Floor, floorHeight } from "./floor.ts";
import { goalLayer } from "./goal-layer.ts";
import { SceneFrame, type Layer, type LayerName } from "./layer.ts";
import { MapLayer } from "./map-layer.ts";
import { MoverLayer } from "./mover-layer.ts";
import { ReplanLayer } from "./replan-layer.ts";
import { TrailLayer } from "./trail-layer.ts";
import { VehicleLayer } from "./vehicle-layer.ts";
import { worldLayer } from "./world-layer.ts";

/** The 3-D replay with its camera buttons. */
export class SceneView implements Panel {
  readonly root: HTMLElement;
  private readonly canvas = element("canvas", "");
  private readonly position = element("output", "position");
  private readonly renderer = createRenderer(this.canvas);
  private readonly scene = new three.Scene();
  private readonly fog = new three.Fog(COLOR.background);
  private readonly frame: SceneFrame;
  private readonly floor: Floor;
  private readonly cameras: Cameras;
  private readonly vehicle: VehicleLayer;
  private readonly layers: readonly Layer[];
  private readonly modeButtons: readonly HTMLButtonElement[];

  constructor(
    replay: Replay,
    mode: string,
    private readonly redraw: () => void,
  ) {
    const frame = new SceneFrame(replay);
    const floor = floorHeight(replay, frame);
    this.frame = frame;
    this.vehicle = new VehicleLayer(replay, frame);
    this.layers = [
      worldLayer(replay, frame, floor),
      new MapLayer(replay.map, frame, floor),
      new MoverLayer(replay, frame),
      new TrailLayer(replay, frame),
      goalLayer(replay, frame),
      new ReplanLayer(replay, frame),
      this.vehicle,
    ];
    this.floor = new Floor(floor, frame);
    this.scene.add(this.floor.root, ...lights(), ...this.layers.map(({ root }) => root));
    Object.assign(this.scene, { fog: this.fog, background: new three.Color(COLOR.background) });

    this.cameras = new Cameras(replay, frame, this.canvas, redraw);
    this.cameras.choose(MODES.find((known) => known === mode) ?? "free");
    this.modeButtons = MODES.map((name) =>
      button(name, `The ${name} camera`, () => this.cameras.choose(name)),
    );
    const picture = this.renderer
      ? this.canvas
      : element("p", "", "The 3-D replay needs WebGL, which is off in this browser.");
    this.root = element(
      "div",
      "scene",
      picture,
      element("div", "cameras", ...this.modeButtons),
      this.position,
    );
    new ResizeObserver(redraw).observe(this.root);
    this.canvas.addEventListener("webglcontextrestored", redraw);
  }

  setVisible(layer: LayerName, visible: boolean): void {
    for (const object of this.scene.getObjectsByProperty("name", layer)) object.visible = visible;
    this.redraw();
  }

  refresh(): void {
    for (const layer of this.layers) layer.refresh?.();
    this.cameras.refresh();
  }

  show(time: number): void {
    const { clientWidth: width, clientHeight: height } = this.root;
    for (const layer of this.layers) layer.show?.(time);
    this.modeButtons.forEach((node, index) => (node.ariaPressed = `${MODES[index] === this.cameras.mode}`));
    const place = this.frame.origin.map(
      (origin, axis) => origin + this.vehicle.root.position.getComponent(axis),
    );
    this.position.value = this.vehicle.root.visible
      ? `${place.map((value) => decimal(value, 2)).join(", ")} m`
      : "";
    if (!this.renderer || width === 0 || height === 0) return;

    this.cameras.aim(time, width / height);
    const { target, camera } = this.cameras;
    const distance = camera.position.distanceTo(target);
    this.floor.centreOn(target);
    Object.assign(this.fog, { near: distance + 5, far: 2 * distance + 45 });
    if (!this.renderer.getSize(new three.Vector2()).equals(new three.Vector2(width, height))) {
      this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
    }
    this.renderer.render(this.scene, camera);
  }
}

function createRenderer(canvas: HTMLCanvasElement): three.WebGLRenderer | undefined {
  // The buffer is kept so that "Save image as" gives the picture.
  const context = canvas.getContext("webgl2", { antialias: true, alpha: false, preserveDrawingBuffer: true });
  return context ? new three.WebGLRenderer({ canvas, context }) : undefined;
}

function lights(): three.Light[] {
  const sky = new three.HemisphereLight("#dbe7ff", "#141b2d", 1.3);
  const sun = new three.DirectionalLight("#ffffff", 1.5);
  sky.position.set(0, 0, 1);
  sun.position.set(-1, -0.35, 0.6);
  return [sky, sun];
}
