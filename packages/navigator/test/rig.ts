import { pinhole, quaternionFromEuler, rotate } from "@goshawk/geometry";
import { VoxelMap } from "@goshawk/voxel-map";
import {
  createSharedMap,
  FusionWorker,
  Navigator,
  PlanWorker,
  settingsSchema,
  withAltitudeBand,
} from "../src/index.ts";

export const STEP = 0.02;

export const box = (min, max) => ({ min, max });
export const pillar = (x, y, half) => box([x - half, y - half, -50], [x + half, y + half, 50]);
export const wall = (x0, y0, x1, y1) => box([x0 - 0.1, y0 - 0.1, -50], [x1 + 0.1, y1 + 0.1, 50]);

export function distanceToBoxes(boxes, point) {
  const gap = ({ min, max }) =>
    Math.hypot(...point.map((value, axis) => Math.max(min[axis] - value, value - max[axis], 0)));
  return Math.min(...boxes.map(gap));
}

function firstHit(boxes, eye, ray) {
  let nearest = Infinity;
  for (const { min, max } of boxes) {
    let enter = 0;
    let leave = nearest;
    for (let axis = 0; axis < 3 && enter < leave; axis++) {
      const low = (min[axis] - eye[axis]) / ray[axis];
      const high = (max[axis] - eye[axis]) / ray[axis];
      enter = Math.max(enter, Math.min(low, high));
      leave = Math.min(leave, Math.max(low, high));
    }
    if (enter < leave) nearest = enter;
  }
  return nearest;
}

/** A level camera on a vehicle that tracks perfectly. */
export function photograph(boxes, { time, position, yaw }, { width, height }) {
  const intrinsics = pinhole(width, height, Math.PI / 2);
  const orientation = quaternionFromEuler(0, 0, yaw);
  const depth = new Float32Array(width * height);
  for (let u = 0; u < width; u++) {
    const ray = [...rotate(orientation, [1, (intrinsics.cx - u) / intrinsics.fx, 0])];
    for (let v = 0; v < height; v++) {
      ray[2] = (intrinsics.cy - v) / intrinsics.fy;
      depth[v * width + u] = firstHit(boxes, position, ray);
    }
  }
  return { kind: "depth", time, pose: { position, orientation }, intrinsics, depth };
}

/** A small, coarse flight on a virtual clock. `delay` gives each job's duration in steps. */
export class Rig {
  boxes = [];
  events = [];
  setpoints = [];
  released = [];
  fused = [];
  camera = (setpoint) => photograph(this.boxes, setpoint, this.settings.camera);
  delay = () => 1;
  onPlan = () => undefined;
  pending = [];

  constructor(start, goal, { planner = {}, vehicle = {}, camera = {}, tracker = {} } = {}) {
    const settings = settingsSchema.parse({
      planner: { voxel: 0.15, mapSize: [12, 12, 4], memorySize: 60, replanRate: 16, ...planner },
      vehicle,
      tracker,
      camera: { width: 64, height: 48, range: 6, ...camera },
    });
    this.settings = withAltitudeBand(settings, [start, goal]);
    const buffer = createSharedMap(this.settings);
    const [mapper, planning] = [
      new FusionWorker(this.settings, buffer),
      new PlanWorker(this.settings, buffer),
    ];
    const later = (kind, action) =>
      this.pending.push({ kind, at: this.setpoints.length + this.delay(kind), action });
    this.map = VoxelMap.from(buffer);
    this.workers = {
      fuse: (job, done) => later("fuse", () => (this.fused.push(job.frame), done(mapper.run(job)))),
      plan: (job, done) => {
        const result = planning.run(job);
        this.onPlan(job, result);
        later("plan", () => done(result));
      },
      release: (frame) => this.released.push(frame),
    };
    this.navigator = new Navigator(
      this.settings,
      { time: 0, position: start, yaw: 0 },
      this.workers,
      (event) => this.events.push(event),
    );
    this.navigator.setGoal(goal);
  }

  get last() {
    return this.setpoints.at(-1);
  }

  get isOver() {
    return !["flying", "stopping"].includes(this.navigator.status.phase);
  }

  get clearance() {
    return Math.min(...this.setpoints.map(({ position }) => distanceToBoxes(this.boxes, position)));
  }

  warnings(cause) {
    return this.events.filter((event) => event.kind === "warning" && event.cause === cause);
  }

  fly(seconds, until = () => this.isOver) {
    for (let step = 0; step < seconds / STEP && !until(); step++) {
      this.setpoints.push(this.navigator.update(this.setpoints.length * STEP));
      const due = this.pending.filter(({ at }) => at <= this.setpoints.length);
      this.pending = this.pending.filter((job) => !due.includes(job));
      for (const { action } of due) action();
      const frame = this.setpoints.length % 3 === 1 ? this.camera(this.last) : undefined;
      if (frame !== undefined) this.navigator.addFrame(frame);
    }
    return this;
  }
}
