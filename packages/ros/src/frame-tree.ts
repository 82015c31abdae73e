import { composePoses, interpolatePoses, invertPose, type Pose } from "@goshawk/geometry";
import type { Transform } from "./poses.ts";

export const IDENTITY: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };

/** A time at which only static transforms hold. */
export const ALWAYS = -Infinity;

/** Seconds between two poses beyond which the motion in between counts as unknown. */
const LONGEST_GAP = 1;
/** Seconds for which the first and the last pose also hold outside their span. */
const OVERHANG = 0.02;

interface Joint {
  readonly parent: string;
  readonly samples: Transform[];
  /** From tf_static: it holds at all times. */
  readonly fixed: boolean;
}

/** Coordinate frames, each with one parent, as in tf. */
export class FrameTree {
  private readonly joints = new Map<string, Joint>();

  /** Leaves out a transform that would give a frame a second parent, or close a loop. */
  add(transform: Transform, isStatic = false): void {
    const { frameId: parent, child } = transform;
    if (!this.joints.has(child) && !this.ancestry(parent).includes(child)) {
      this.joints.set(child, { parent, samples: [], fixed: isStatic });
    }
    const joint = this.joints.get(child);
    if (joint?.parent !== parent) return;
    if (joint.fixed) joint.samples.length = 0;
    joint.samples.splice(countUpTo(joint.samples, transform.time), 0, transform);
  }

  /** The frame, its parent, and so on up to the root. */
  ancestry(frame: string): string[] {
    const parent = this.joints.get(frame)?.parent;
    return parent === undefined ? [frame] : [frame, ...this.ancestry(parent)];
  }

  root(frame: string): string {
    return this.ancestry(frame).at(-1) ?? frame;
  }

  get hasMotion(): boolean {
    return [...this.joints.values()].some(({ fixed }) => !fixed);
  }

  /** Whether anything between the frame and its root is published as moving. */
  moves(frame: string): boolean {
    return this.ancestry(frame).some((name) => this.joints.get(name)?.fixed === false);
  }

  /** Where `frame` was in `reference`; undefined if they are not connected at that time. */
  lookUp(reference: string, frame: string, time: number): Pose | undefined {
    const above = this.ancestry(reference);
    const shared = this.ancestry(frame).find((name) => above.includes(name));
    if (shared === undefined) return undefined;
    const [from, to] = [reference, frame].map((name) => this.within(shared, name, time));
    return from && to && composePoses(invertPose(from), to);
  }

  private within(ancestor: string, frame: string, time: number): Pose | undefined {
    const joint = this.joints.get(frame);
    if (frame === ancestor || joint === undefined) return IDENTITY;
    const parent = this.within(ancestor, joint.parent, time);
    const own = joint.fixed ? joint.samples[0].pose : poseAt(joint.samples, time);
    return parent && own && composePoses(parent, own);
  }
}

function countUpTo(samples: readonly Transform[], time: number): number {
  let [low, high] = [0, samples.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (samples[middle].time <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `samples` are in the order of time. */
export function poseAt(samples: readonly Transform[], time: number): Pose | undefined {
  const count = countUpTo(samples, time);
  const [before, after]: (Transform | undefined)[] = [samples[count - 1], samples[count]];
  if (before && after && after.time - before.time <= LONGEST_GAP) {
    return interpolatePoses(before.pose, after.pose, (time - before.time) / (after.time - before.time));
  }
  return [before, after].find((sample) => sample && Math.abs(sample.time - time) <= OVERHANG)?.pose;
}
