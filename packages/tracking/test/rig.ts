import { add, pinhole, quaternionFromEuler, rotate, subtract } from "@goshawk/geometry";
import {
  createSharedMap,
  FusionWorker,
  PlanWorker,
  settingsSchema,
  withAltitudeBand,
} from "@goshawk/navigator";
import { fitMargins, TrackingNavigator, trackingSchema } from "../src/index.ts";
import { STEP, Vehicle } from "./vehicle.ts";

export const GOAL = [14, 0, 1];
const START = [0, 0, 1];
const PILLAR = { x: 9, y: 0.1, radius: 0.5 };

export function settingsWith({ vehicle = {}, planner = {}, tracking = {}, trackingLag = 0.03 } = {}) {
  const settings = settingsSchema.parse({
    planner: { voxel: 0.15, mapSize: [12, 12, 4], memorySize: 0, replanRate: 8, ...planner },
    vehicle: { limits: { velocity: 2.5 }, ...vehicle },
    camera: { width: 48, height: 36, range: 6 },
  });
  const agent = {
    tracking: trackingSchema.parse(tracking),
    setpointRate: 50,
    preflight: { maxCoast: 3, trackingLag },
    safety: { jumpDistance: 0.25 },
  };
  return { ...settings, agent };
}

function photograph({ position: [x, y], orientation }, { width, height }) {
  const intrinsics = pinhole(width, height, Math.PI / 2);
  const depth = new Float32Array(width * height);
  for (let u = 0; u < width; u++) {
    const [dx, dy] = rotate(orientation, [1, (intrinsics.cx - u) / intrinsics.fx, 0]);
    const [ox, oy, squared] = [PILLAR.x - x, PILLAR.y - y, dx * dx + dy * dy];
    const middle = (ox * dx + oy * dy) / squared;
    const hit = middle - Math.sqrt(middle ** 2 - (ox * ox + oy * oy - PILLAR.radius ** 2) / squared);
    for (let v = 0; v < height; v++) depth[v * width + u] = hit > 0 ? hit : Infinity;
  }
  return { kind: "depth", intrinsics, depth };
}

/** A flight past a pillar, on a virtual clock. Jobs take a step, and the estimator's frame can be made to jump. */
export class Rig {
  readonly settings = withAltitudeBand(fitMargins(settingsWith()), [START, GOAL]);
  readonly vehicle = new Vehicle(START);
  readonly recoveries = [];
  readonly navigator;
  /** How many maps were begun, and how many frames went into them. */
  maps = 0;
  fused = 0;
  clearance = Infinity;
  setpoints;
  private steps = 0;
  private yaw = 0;
  private pending = [];
  /** The estimate minus the truth. */
  private bias = [0, 0, 0];
  private headingError = 0;
  private isRecovering = false;

  /** The heading starts wrong by `headingError`. */
  constructor(headingError = 0) {
    this.headingError = headingError;
    this.yaw = -headingError;
    const map = createSharedMap(this.settings);
    const [mapper, planner] = [new FusionWorker(this.settings, map), new PlanWorker(this.settings, map)];
    const workers = {
      fuse: (job, done) => {
        this.maps += job.start ? 1 : 0;
        this.fused += 1;
        this.pending.push(() => done(mapper.run(job)));
      },
      plan: (job, done) => this.pending.push(() => done(planner.run(job))),
    };
    this.navigator = new TrackingNavigator(
      this.settings,
      "px4",
      { time: 0, position: START, yaw: 0 },
      workers,
      {
        onRecovery: (step) => this.recoveries.push(step),
      },
    );
    this.navigator.setGoal(GOAL);
  }

  get estimate() {
    const { position, velocity } = this.vehicle;
    const orientation = quaternionFromEuler(0, 0, this.yaw + this.headingError);
    return { time: this.steps * STEP, position: add(position, this.bias), orientation, velocity };
  }

  /** As with GPS, a turn changes the heading alone. What error it leaves dies away. */
  jump(shift, turn) {
    this.bias = add(this.bias, shift);
    this.headingError += turn;
    this.isRecovering = true;
    this.navigator.absorb({ shift, turn }, this.estimate.position);
  }

  fly(seconds, until = () => !["flying", "stopping"].includes(this.navigator.status.phase)) {
    for (let step = 0; step < seconds / STEP && !until(); step++) this.step();
    return this;
  }

  private step() {
    const { navigator, vehicle } = this;
    navigator.addEstimate({ ...this.estimate, orientation: vehicle.attitude(this.yaw + this.headingError) });
    const { command } = (this.setpoints = navigator.update(this.steps * STEP));
    vehicle.fly({ ...command, position: subtract(command.position, this.bias) });
    if (this.isRecovering) this.headingError *= 1 - STEP;
    this.yaw = command.yaw - this.headingError;
    const [x, y] = vehicle.position;
    this.clearance = Math.min(this.clearance, Math.hypot(x - PILLAR.x, y - PILLAR.y) - PILLAR.radius);
    for (const job of this.pending.splice(0)) job();
    if (this.steps++ % 5 !== 0) return;
    const truth = { position: vehicle.position, orientation: quaternionFromEuler(0, 0, this.yaw) };
    const { time, position, orientation } = this.estimate;
    navigator.addFrame({ ...photograph(truth, this.settings.camera), time, pose: { position, orientation } });
  }
}
