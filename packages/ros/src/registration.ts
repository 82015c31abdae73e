// Lidar odometry "registers" each sweep: it publishes the points in a world frame of its own, and its pose in that frame.
import { composePoses, invertPose, rotate, type Pose } from "@goshawk/geometry";
import type { CloudReading } from "./cloud.ts";
import { poseAt } from "./frame-tree.ts";
import type { Transform } from "./poses.ts";
import type { Reading } from "./reading.ts";

/** Seconds of odometry that are kept, and the most samples. */
const MEMORY = { seconds: 3, samples: 3000 };
/** A cloud and its pose have one stamp, but for rounding. */
const SAME_STAMP = 1e-4;
const MOST_WAITING = 4;

interface Vehicle {
  readonly bodyFrame: string;
  readonly mount: Pose;
}

/** Whether odometry of the frame `child` follows the vehicle. Any other follows the lidar, as FAST-LIO's `body` does. */
export function isVehicle(child: string, bodyFrame: string): boolean {
  return child === bodyFrame || /(^|\/)base_link$/.test(child);
}

/** The sweep as the sensor saw it. `tracked` is the odometry's pose at its stamp. It changes the points in place. */
export function unregister(
  cloud: CloudReading,
  tracked: Transform,
  { bodyFrame, mount }: Vehicle,
): CloudReading {
  // Odometry of the vehicle does not name the sensor's frame.
  const [sensor, frameId] = isVehicle(tracked.child, bodyFrame)
    ? [composePoses(tracked.pose, mount), ""]
    : [tracked.pose, tracked.child];
  transformAll(invertPose(sensor), cloud.points);
  // Whoever put a sweep into the world has accounted for the motion, so the point times are left behind.
  const { kind, time, points, frameId: registeredIn } = cloud;
  return { kind, time, points, frameId, wasOptical: false, registeredIn };
}

export function transformAll({ position: [px, py, pz], orientation }: Pose, points: Float32Array): void {
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = [
    rotate(orientation, [1, 0, 0]),
    rotate(orientation, [0, 1, 0]),
    rotate(orientation, [0, 0, 1]),
  ];
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at];
    const y = points[at + 1];
    const z = points[at + 2];
    points[at] = px + x * xx + y * yx + z * zx;
    points[at + 1] = py + x * xy + y * yy + z * zy;
    points[at + 2] = pz + x * xz + y * yz + z * zz;
  }
}

/** Holds each live cloud that is in the odometry's world until its pose has come. Other frames pass at once. */
export class Unregisterer {
  private readonly poses: Transform[] = [];
  private readonly waiting: Extract<Reading, { kind: "cloud" }>[] = [];

  constructor(
    private readonly options: Vehicle & { readonly odometryTopic: string },
    private readonly listener: { onReading(reading: Reading): void; onRefusal(problem: string): void },
  ) {}

  add(reading: Reading): void {
    if (reading.kind === "depth" || reading.frameId !== this.poses.at(0)?.frameId)
      return this.listener.onReading(reading);
    if (this.waiting.push(reading) > MOST_WAITING) {
      this.waiting.shift();
      this.refuse();
    }
    this.advance();
  }

  addOdometry(sample: Transform): void {
    const { poses } = this;
    const last = poses.at(-1);
    // Odometry that starts again has a new world.
    if (last && (sample.time < last.time || sample.frameId !== last.frameId)) poses.length = 0;
    poses.push(sample);
    while (poses.length > MEMORY.samples || poses[0].time < sample.time - MEMORY.seconds) poses.shift();
    this.advance();
  }

  private advance(): void {
    const newest = this.poses[this.poses.length - 1];
    const count = this.waiting.findLastIndex(({ time }) => time <= newest.time + SAME_STAMP) + 1;
    const cloud = this.waiting.splice(0, count).at(-1);
    if (cloud === undefined) return;
    const pose = cloud.frameId === newest.frameId ? poseAt(this.poses, cloud.time) : undefined;
    if (pose === undefined) return this.refuse();
    const seen = unregister(cloud, { ...newest, pose }, this.options);
    this.listener.onReading({ ...seen, receivedAt: cloud.receivedAt });
  }

  private refuse(): void {
    this.listener.onRefusal(`there is no pose on ${this.options.odometryTopic} close to the cloud's stamp`);
  }
}
