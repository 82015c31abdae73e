import { composePoses, invertPose, type Pose } from "@goshawk/geometry";
import { quote } from "../formats/text.ts";
import type { XmlElement } from "../formats/xml.ts";
import { MAX_NESTING, overLimit } from "../limits.ts";
import { ORIGIN, readPose } from "./values.ts";

/** A model where it is used. */
export interface Member {
  readonly name: string;
  /** Its `<model>`, or the `<include>` that places it. */
  readonly element: XmlElement;
  readonly pose: XmlElement | undefined;
  /** The frame within the model that the pose places, if not the model's own. */
  readonly placementFrame: string | undefined;
  /** Its frames are also known to the enclosing scope by their own names. */
  readonly isMerged: boolean;
  /** Undefined if the model is left out. */
  readonly scope: Scope | undefined;
}

export type Frame = XmlElement | Member;

/** The named frames of a world or a model, with their poses in its own frame. */
export class Scope {
  readonly links: readonly XmlElement[];
  private readonly frames = new Map<string, Frame>();
  private readonly poses = new Map<Frame, Pose>();

  constructor(
    readonly element: XmlElement,
    readonly members: readonly Member[],
    /** The frames being placed, in any scope of the world. */
    private readonly resolving: Set<Frame>,
  ) {
    this.links = element.all("link");
    for (const frame of [...element.all("joint"), ...element.all("frame"), ...this.links]) {
      this.frames.set(frame.attributes.name ?? "", frame);
    }
    for (const member of members) this.frames.set(member.name, member);
  }

  poseOf(frame: Frame): Pose {
    const known = this.poses.get(frame);
    if (known !== undefined) return known;
    const element = "scope" in frame ? frame.element : frame;
    if (this.resolving.has(frame)) element.fail("is placed relative to itself, through a cycle of frames");
    if (this.resolving.size > MAX_NESTING)
      element.fail(overLimit(MAX_NESTING, "frames to be placed through"));
    this.resolving.add(frame);
    try {
      const pose = "scope" in frame ? this.placeMember(frame) : this.placeElement(frame);
      this.poses.set(frame, pose);
      return pose;
    } finally {
      this.resolving.delete(frame);
    }
  }

  /** Resolves a `<pose>`, which is relative to `parent` unless it says otherwise. */
  place(pose: XmlElement | undefined, parent: () => Pose): Pose {
    const { relative_to: name, frame: formerName } = pose?.attributes ?? {};
    // Gazebo Classic ignores the older attribute, so files hold names in it that mean nothing.
    const base = pose && name ? this.require(name, pose) : formerName ? this.find(formerName) : undefined;
    return composePoses(base ?? parent(), readPose(pose));
  }

  private placeElement(element: XmlElement): Pose {
    const parent = element.tag === "joint" ? element.childText("child") : element.attributes.attached_to;
    return this.place(element.child("pose"), () => (parent ? this.require(parent, element) : ORIGIN));
  }

  private placeMember({ element, pose, placementFrame, scope }: Member): Pose {
    const placed = this.place(pose, () => ORIGIN);
    if (!placementFrame || scope === undefined) return placed;
    return composePoses(placed, invertPose(scope.require(placementFrame, element)));
  }

  private require(name: string, user: XmlElement): Pose {
    return (
      this.find(name) ??
      user.fail(`refers to the frame ${quote(name)}, which is not in its ${this.element.tag}`)
    );
  }

  private find(name: string): Pose | undefined {
    if (name === (this.element.tag === "world" ? "world" : "__model__")) return ORIGIN;
    const frame = this.frames.get(name);
    if (frame !== undefined) return this.poseOf(frame);
    for (const member of this.members) {
      const prefix = `${member.name}::`;
      const inner = name.startsWith(prefix) ? name.slice(prefix.length) : member.isMerged ? name : undefined;
      const pose = inner === undefined ? undefined : member.scope?.find(inner);
      if (pose !== undefined) return composePoses(this.poseOf(member), pose);
    }
    return undefined;
  }
}
