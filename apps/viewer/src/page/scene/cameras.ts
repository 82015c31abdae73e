import { Box3, MathUtils, PerspectiveCamera, Vector3, MOUSE, TOUCH } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Replay } from "../../replay/replay.ts";
import { spread } from "../../replay/rows.ts";
import type { SceneFrame } from "./layer.ts";
import { poseAt } from "./vehicle-layer.ts";

export const MODES = ["top", "chase", "free"] as const;
export type Mode = (typeof MODES)[number];

const FIELD_OF_VIEW = { top: 15, chase: 45, free: 35 };
/** The chase camera faces the mean heading over these many seconds ago, so that it does not jerk with the yaw. */
const HEADING_AGES = Array.from({ length: 16 }, (_, index) => index / 10);
const UP = new Vector3(0, 0, 1);

/** Top and free frame the whole flight until the user moves them. Dragging the chase camera sets it free. */
export class Cameras {
  readonly camera: PerspectiveCamera = new PerspectiveCamera();
  mode: Mode = "free";
  private readonly controls: OrbitControls;
  private isMoved = false;
  private chaseDistance = 19;
  private outline: Vector3[] = [];

  constructor(
    private readonly replay: Replay,
    private readonly frame: SceneFrame,
    canvas: HTMLCanvasElement,
    private readonly redraw: () => void,
  ) {
    this.camera.up.copy(UP);
    canvas.addEventListener("wheel", (event) => this.zoomChase(event), { passive: false });
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("start", () => {
      this.isMoved = true;
      if (this.mode === "chase") this.mode = "free";
    });
    this.controls.addEventListener("change", () => this.isMoved && redraw());
  }

  get target(): Vector3 {
    return this.controls.target;
  }

  choose(mode: Mode): void {
    this.mode = mode;
    this.isMoved = false;
    this.camera.fov = FIELD_OF_VIEW[mode];
    this.controls.enableRotate = mode !== "top";
    this.controls.screenSpacePanning = mode === "top";
    this.controls.mouseButtons.LEFT = mode === "top" ? MOUSE.PAN : MOUSE.ROTATE;
    this.controls.touches.ONE = mode === "top" ? TOUCH.PAN : TOUCH.ROTATE;
    this.redraw();
  }

  refresh(): void {
    const { vehicle, goals, map } = this.replay;
    const places = [...spread(vehicle.rows, 200), ...goals.rows].map(({ position }) =>
      this.frame.place(position),
    );
    // Without a journey, as in a replayed recording, the map is what there is to see.
    const spells = places.length > 100 ? [] : spread([...map.from.keys()], 200);
    const corner = (spell: number): Vector3 =>
      new Vector3().fromArray(map.cells, 3 * spell).multiplyScalar(map.voxel * map.coarsening);
    const seen = spells.map((spell) => this.frame.place(corner(spell).toArray()));
    this.outline = [new Vector3(), ...places, ...seen];
  }

  aim(time: number, aspect: number): void {
    this.camera.aspect = aspect;
    if (!this.isMoved && !(this.mode === "chase" && this.chase(time))) this.fit();
    const distance = this.controls.getDistance();
    this.camera.near = distance / 50;
    this.camera.far = distance * 20 + 500;
    this.camera.updateProjectionMatrix();
  }

  private zoomChase(event: WheelEvent): void {
    if (this.mode !== "chase") return;
    event.preventDefault();
    event.stopImmediatePropagation();
    this.chaseDistance = MathUtils.clamp(this.chaseDistance * 1.1 ** Math.sign(event.deltaY), 2, 80);
    this.redraw();
  }

  private chase(time: number): boolean {
    const poses = HEADING_AGES.flatMap((age) => poseAt(this.replay, this.frame, time - age) ?? []);
    if (poses.length === 0) return false;
    const heading = new Vector3();
    for (const { orientation } of poses) heading.add(new Vector3(1, 0, 0).applyQuaternion(orientation));
    heading.setZ(0).normalize();
    const target = poses[0].position.addScaledVector(heading, this.chaseDistance / 10);
    this.look(target, heading.negate().setZ(0.9), this.chaseDistance);
    return true;
  }

  /** Backs away until the whole outline is in view. The free camera looks across the flight, a little from behind. */
  private fit(): void {
    const centre = new Box3().setFromPoints(this.outline).getCenter(new Vector3());
    const bearing = this.camera.aspect > 1 ? -120 : -160;
    const onward = new Vector3(centre.x || 1, centre.y, 0).normalize();
    const across = onward.applyAxisAngle(UP, MathUtils.degToRad(bearing));
    const back = (this.mode === "top" ? new Vector3(0, -1e-3, 1) : across.setZ(0.9)).normalize();
    const right = UP.clone().cross(back).normalize();
    const up = back.clone().cross(right);
    const slope = Math.tan(MathUtils.degToRad(this.camera.fov / 2));
    const distances = this.outline.map((point) => {
      const offset = point.clone().sub(centre);
      const reach = Math.max(
        (Math.abs(offset.dot(right)) + 7) / this.camera.aspect,
        Math.abs(offset.dot(up)) + 7,
      );
      return offset.dot(back) + reach / slope;
    });
    this.look(centre, back, Math.max(...distances));
  }

  private look(target: Vector3, back: Vector3, distance: number): void {
    this.controls.target.copy(target);
    this.camera.position.copy(target).addScaledVector(back.normalize(), distance);
    this.controls.update();
  }
}
