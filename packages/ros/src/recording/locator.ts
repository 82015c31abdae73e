import { composePoses, invertPose, type Pose } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { isWorldFrame, LIDAR_WORLD, type CloudReading } from "../cloud.ts";
import { ALWAYS, FrameTree } from "../frame-tree.ts";
import { staticMount, upright } from "../mounting.ts";
import type { Transform } from "../poses.ts";
import type { Reading } from "../reading.ts";
import { isVehicle, unregister } from "../registration.ts";
import { isDisplayTopic } from "../sensor-topics.ts";
import { ODOMETRY, POSE } from "../wire.ts";
import type { Survey } from "./survey.ts";

const NOT_THE_VEHICLE = /goal|setpoint|target|command/i;

export interface Placement {
  readonly body: Pose;
  /** With x forward, y left and z up. */
  readonly sensor: Pose;
  /** Whether tf ties the sensor to the body, and not the option `mount`. */
  readonly isMountFromTf: boolean;
}

interface LocatorOptions {
  readonly poseTopic?: string;
  readonly odometryTopic: string;
  readonly bodyFrame: string;
  readonly mount: Pose;
  readonly preferMount: boolean;
  readonly still?: Pose;
}

/** One topic's poses. */
class Track {
  private readonly tree = new FrameTree();

  constructor(
    readonly first: Transform,
    samples: readonly Transform[],
  ) {
    for (const sample of samples) this.tree.add({ ...sample, frameId: "world", child: "body" });
  }

  at(time: number): Pose | undefined {
    return this.tree.lookUp("world", "body", time);
  }
}

/** Says where the vehicle and its sensor were, from a pose topic or else from tf. */
export class Locator {
  private readonly tf: FrameTree;
  private readonly track?: Track;
  /** Lidar odometry, unless that is what places the vehicle. */
  private readonly registration?: Track;
  readonly poseTopic?: string;

  constructor(
    found: Survey,
    private readonly options: LocatorOptions,
  ) {
    const trackOf = (topic: string = ""): Track | undefined => {
      const samples = found.poses.get(topic);
      return samples && new Track(samples[0], samples);
    };
    this.tf = found.tf;
    this.poseTopic =
      options.still || options.poseTopic === "/tf" ? undefined : choosePoseTopic(found, options);
    this.track = trackOf(this.poseTopic);
    const hasOtherPoses = options.still || (this.track && this.poseTopic !== options.odometryTopic);
    if (hasOtherPoses) this.registration = trackOf(options.odometryTopic);
  }

  /** A cloud in the world of a lidar odometry, which is not that of the vehicle's poses, as its sensor saw it. */
  unregister(cloud: CloudReading): CloudReading {
    const { registration } = this;
    if (registration?.first.frameId !== cloud.frameId) return cloud;
    const pose = registration.at(cloud.time);
    if (pose === undefined)
      throw new InputError(`there is no pose on ${this.options.odometryTopic} close to the cloud's stamp`);
    return unregister(cloud, { ...registration.first, pose }, this.options);
  }

  /** Whether points in this frame are in the world already, as those of a mapper are. */
  isWorld(frameId: string): boolean {
    return frameId === this.track?.first.frameId || isWorldFrame(frameId);
  }

  /** Whether the recording says at all where this frame's sensor was. */
  follows(frameId: string): boolean {
    const { still, bodyFrame } = this.options;
    return Boolean(still ?? this.track) || this.tf.moves(this.isWorld(frameId) ? bodyFrame : frameId);
  }

  placeSensor(reading: Reading, time: number): Placement | undefined {
    const { tf, track } = this;
    const { still, bodyFrame, mount } = this.options;
    if (still) return this.mounted(still, staticMount(tf, bodyFrame, reading));
    if (track === undefined) return this.placeByTf(reading, time);
    const tracked = track.at(time);
    if (tracked === undefined) return undefined;
    const { child, frameId: world } = track.first;
    const isTied = tf.root(child) === tf.root(reading.frameId);
    const frame = isTied ? tf.lookUp(child, reading.frameId, time) : undefined;
    if (isTied && frame === undefined) return undefined;
    const onChild = frame && upright(frame, reading);
    if (world === LIDAR_WORLD && !isVehicle(child, bodyFrame))
      return carrying(onChild ? composePoses(tracked, onChild) : tracked, mount);
    const turns = onChild !== undefined && staticMount(tf, child, reading) === undefined;
    return this.mounted(tracked, onChild, turns);
  }

  /** The sensor that saw points given in the world frame `frameId`, in that frame. */
  placeInWorld(frameId: string, time: number): Placement | undefined {
    const { tf, track } = this;
    const { still, bodyFrame, mount, preferMount } = this.options;
    if (track === undefined) {
      const body = still ?? tf.lookUp(frameId, bodyFrame, time);
      return body && this.mounted(body);
    }
    const { child, frameId: world } = track.first;
    const offset = tf.lookUp(frameId, world, time);
    if (frameId === LIDAR_WORLD && offset === undefined)
      throw new InputError(`nothing ties the cloud's frame "${frameId}" to the poses' frame "${world}"`);
    const tracked = track.at(time);
    const pose = tracked && offset ? composePoses(offset, tracked) : tracked;
    const followsLidar = world === LIDAR_WORLD && !isVehicle(child, bodyFrame);
    if (pose === undefined || !followsLidar) return pose && this.mounted(pose);
    const byTf = preferMount ? undefined : tf.lookUp(bodyFrame, child, ALWAYS);
    return { ...carrying(pose, byTf ?? mount), isMountFromTf: byTf !== undefined };
  }

  private placeByTf(reading: Reading, time: number): Placement | undefined {
    const { tf } = this;
    const { bodyFrame, mount } = this.options;
    const world = tf.root(reading.frameId);
    const frame = tf.lookUp(world, reading.frameId, time);
    if (frame === undefined) return undefined;
    const sensor = upright(frame, reading);
    const body = tf.lookUp(world, bodyFrame, time);
    if (body === undefined) return carrying(sensor, mount);
    const turns = staticMount(tf, bodyFrame, reading) === undefined;
    return this.mounted(body, composePoses(invertPose(body), sensor), turns);
  }

  /** No fixed mount can stand for a sensor that `turns` on the body. */
  private mounted(body: Pose, byTf?: Pose, turns: boolean = false): Placement {
    const { mount, preferMount } = this.options;
    const isMountFromTf = byTf !== undefined && (turns || !preferMount);
    return { body, sensor: composePoses(body, isMountFromTf ? byTf : mount), isMountFromTf };
  }
}

/** The body that carries a sensor whose own pose is known. */
function carrying(sensor: Pose, mount: Pose): Placement {
  return { sensor, body: composePoses(sensor, invertPose(mount)), isMountFromTf: false };
}

function choosePoseTopic(
  { poses, topics }: Survey,
  { poseTopic: wanted, odometryTopic }: LocatorOptions,
): string | undefined {
  const names = [...poses.keys()];
  if (wanted !== undefined) {
    if (poses.has(wanted)) return wanted;
    throw new InputError(`no poses on ${wanted}; there are poses on: ${names.join(", ") || "no topic"}`);
  }
  for (const type of [ODOMETRY, POSE]) {
    const all = names.filter((name) => topics.get(name)?.type === type && !NOT_THE_VEHICLE.test(name));
    // Beside lidar odometry or our own display, the other is the autopilot's, which a flight goes by.
    const candidates =
      all.length === 2 ? all.filter((name) => name !== odometryTopic && !isDisplayTopic(name)) : all;
    if (candidates.length > 1) throw new InputError(`choose the pose topic: ${candidates.join(", ")}`);
    if (candidates.length === 1) return candidates[0];
  }
  return undefined;
}
