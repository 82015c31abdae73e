import { composePoses, invertPose, type Pose } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { isWorldFrame } from "../cloud.ts";
import { BODY_FRAME, type Transform } from "../poses.ts";
import { ODOMETRY, POSE } from "../wire.ts";
import { FrameTree } from "./frame-tree.ts";
import type { Survey } from "./survey.ts";

/** Body axes (x forward, z up) within an optical frame (z forward, y down). */
const BODY_IN_OPTICAL: Pose = { position: [0, 0, 0], orientation: [0.5, -0.5, 0.5, 0.5] };
const NOT_THE_VEHICLE = /goal|setpoint|target|command/i;

export interface Placement {
  readonly body: Pose;
  /** With x forward, y left and z up. */
  readonly sensor: Pose;
}

/** Says where the vehicle and its sensor were, from a pose topic or else from tf. */
export class Locator {
  private readonly tf: FrameTree;
  private readonly track = new FrameTree();
  private readonly first?: Transform;
  readonly poseTopic?: string;

  constructor(
    found: Survey,
    poseTopic: string | undefined,
    private readonly mount: Pose,
  ) {
    this.tf = found.tf;
    this.poseTopic = poseTopic === "/tf" ? undefined : choosePoseTopic(found, poseTopic);
    const samples = found.poses.get(this.poseTopic ?? "") ?? [];
    for (const sample of samples) this.track.add({ ...sample, frameId: "world", child: "body" });
    this.first = samples.at(0);
  }

  /** Whether points in this frame are in the world already, as those of a mapper are. */
  isWorld(frameId: string): boolean {
    return frameId === this.first?.frameId || isWorldFrame(frameId);
  }

  /** Whether the recording says at all where this frame's sensor was. */
  follows(frameId: string): boolean {
    return this.first !== undefined || this.tf.moves(this.isWorld(frameId) ? BODY_FRAME : frameId);
  }

  /** The sensor whose frame is `frameId`. Where tf does not tie it to the body, the mount does. */
  placeSensor(frameId: string, optical: boolean, time: number): Placement | undefined {
    const upright = (pose: Pose): Pose => (optical ? composePoses(pose, BODY_IN_OPTICAL) : pose);
    if (this.first === undefined) {
      const world = this.tf.root(frameId);
      const frame = this.tf.lookUp(world, frameId, time);
      if (frame === undefined) return undefined;
      const sensor = upright(frame);
      const body = this.tf.lookUp(world, BODY_FRAME, time) ?? composePoses(sensor, invertPose(this.mount));
      return { body, sensor };
    }
    const body = this.track.lookUp("world", "body", time);
    const { child } = this.first;
    const tied = this.tf.root(child) === this.tf.root(frameId);
    const frame = tied ? this.tf.lookUp(child, frameId, time) : undefined;
    const mount = tied ? frame && upright(frame) : this.mount;
    return body && mount && { body, sensor: composePoses(body, mount) };
  }

  /** The sensor that saw points given in the world frame `frameId`, in that frame. */
  placeInWorld(frameId: string, time: number): Placement | undefined {
    const tracked = this.first && this.track.lookUp("world", "body", time);
    const offset = this.first && this.tf.lookUp(frameId, this.first.frameId, time);
    const body = this.first
      ? tracked && (offset ? composePoses(offset, tracked) : tracked)
      : this.tf.lookUp(frameId, BODY_FRAME, time);
    return body && { body, sensor: composePoses(body, this.mount) };
  }
}

function choosePoseTopic({ poses, topics }: Survey, wanted: string | undefined): string | undefined {
  const names = [...poses.keys()];
  if (wanted !== undefined) {
    if (poses.has(wanted)) return wanted;
    throw new InputError(`no poses on ${wanted}; there are poses on: ${names.join(", ") || "no topic"}`);
  }
  for (const type of [ODOMETRY, POSE]) {
    const candidates = names.filter((name) => topics.get(name)?.type === type && !NOT_THE_VEHICLE.test(name));
    if (candidates.length > 1) throw new InputError(`choose the pose topic: ${candidates.join(", ")}`);
    if (candidates.length === 1) return candidates[0];
  }
  return undefined;
}
