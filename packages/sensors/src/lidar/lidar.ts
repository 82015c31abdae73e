import { mountPose, type Config } from "@goshawk/config";
import { composePoses, deskew, invertPose, type CloudFrame, type Pose } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { RayCaster, type World } from "@goshawk/world";
import { antenna } from "../airframe.ts";
import { Random } from "../random.ts";
import { castBeams } from "./beams.ts";
import { PoseHistory } from "./pose-history.ts";
import { spoilRanges } from "./range-noise.ts";
import { SCAN_PATTERNS, type ScanPattern } from "./scan-patterns.ts";

/** A sweep as a driver gives it. */
export interface Sweep {
  /** When its first beam was fired. */
  readonly time: number;
  /** x, y, z of each return, in the frame that the sensor had at that return's own time. */
  readonly points: Float32Array;
  /** Each return's seconds after `time`. */
  readonly offsets: Float32Array;
}

const ROUNDING = 1e-9;

/** A scanning lidar fixed to the body. Each beam leaves from where the sensor is at that beam's time. */
export class Lidar {
  private readonly period: number;
  private readonly mount: Pose;
  private readonly pattern: ScanPattern;
  private readonly world: RayCaster;
  private readonly airframe: RayCaster | undefined;
  private readonly random: Random;
  private readonly truth: PoseHistory;
  private readonly estimates: PoseHistory;
  private readonly directions: Float32Array;
  private readonly ranges: Float32Array;
  private sweeps = 0;

  constructor(
    world: World,
    private readonly config: Config,
    seed: number,
  ) {
    const { camera, simulator, vehicle } = config;
    if (camera.lidar === undefined) throw new InputError("a lidar needs camera.lidar, or the preset mid360");
    this.period = 1 / camera.rate;
    this.mount = mountPose(config);
    this.pattern = SCAN_PATTERNS[simulator.lidar.pattern](camera.lidar);
    this.world = new RayCaster(world);
    this.airframe = simulator.airframeInView ? new RayCaster(antenna(vehicle.radius)) : undefined;
    this.random = new Random(seed, "camera");
    this.truth = new PoseHistory(this.period);
    this.estimates = new PoseHistory(this.period);
    this.directions = new Float32Array(3 * simulator.lidar.beams);
    this.ranges = new Float32Array(simulator.lidar.beams);
  }

  /** Tells where the body is. Between two calls it is taken to move evenly. */
  track(time: number, body: Pose, estimate: Pose = body): void {
    this.truth.add(time, body);
    this.estimates.add(time, estimate);
  }

  /**
   * The sweep that ends at this time, smeared by the motion; undefined if it is lost, or began before `track` did.
   * The world's actors set off at `actorsStart`.
   */
  sweep(end: number, actorsStart = 0): Sweep | undefined {
    const { camera, simulator } = this.config;
    const { directions, ranges, mount, period } = this;
    if (end - period + ROUNDING < this.truth.since) return undefined;
    const time = Math.max(end - period, this.truth.since);
    const number = this.sweeps++;
    if (this.random.uniform() < simulator.droppedFrames) return undefined;
    const { reach, dust } = simulator.lidar;
    const poseAt = (share: number): Pose => composePoses(this.truth.at(time + share * period), mount);
    const timeAt = (share: number): number => Math.max(time + share * period - actorsStart, 0);
    this.pattern(number, directions);
    ranges.fill(Infinity);
    castBeams(this.world, directions, poseAt, timeAt, reach, ranges);
    if (this.airframe) castBeams(this.airframe, directions, () => mount, timeAt, reach, ranges);
    spoilRanges(ranges, { ...camera, dropouts: simulator.dropouts, dust }, this.random);
    return { time, ...this.returns() };
  }

  /** The sweep that ends at this time, as seen from its end by the motion that was estimated. */
  capture(time: number, body: Pose, estimate: Pose = body): CloudFrame | undefined {
    this.track(time, body, estimate);
    const sweep = this.sweep(time);
    if (sweep === undefined) return undefined;
    const poseAt = (when: number): Pose => composePoses(this.estimates.at(when), this.mount);
    const frame = { kind: "cloud", time, pose: poseAt(time), points: sweep.points } as const;
    return deskew(frame, this.offsetsFrom(time, sweep), poseAt);
  }

  /** Returns from the airframe travel with the sensor, so they get no correction: it would trail them behind. */
  private offsetsFrom(end: number, { time, points, offsets }: Sweep): Float32Array {
    const [cx, cy, cz] = invertPose(this.mount).position;
    const { radius } = this.config.vehicle;
    for (let n = 0; n < offsets.length; n++) {
      const x = points[3 * n] - cx;
      const y = points[3 * n + 1] - cy;
      const z = points[3 * n + 2] - cz;
      offsets[n] = x * x + y * y + z * z < radius * radius ? 0 : offsets[n] + time - end;
    }
    return offsets;
  }

  private returns(): Omit<Sweep, "time"> {
    const { directions, ranges } = this;
    const count = countFinite(ranges);
    const points = new Float32Array(3 * count);
    const offsets = new Float32Array(count);
    for (let beam = 0, n = 0; beam < ranges.length; beam++) {
      if (ranges[beam] === Infinity) continue;
      for (let axis = 0; axis < 3; axis++) points[3 * n + axis] = ranges[beam] * directions[3 * beam + axis];
      offsets[n++] = (this.period * beam) / ranges.length;
    }
    return { points, offsets };
  }
}

function countFinite(values: Float32Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] < Infinity) count++;
  return count;
}
