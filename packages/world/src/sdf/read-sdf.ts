import { composePoses, invertPose, type Pose, type Vec3 } from "@goshawk/geometry";
import type { XmlElement } from "../formats/xml.ts";
import { MAX_PARTS } from "../limits.ts";
import { partCount, type Model, type Shape } from "../shapes.ts";
import { readActor } from "./actors.ts";
import { shapesOf } from "./geometry.ts";
import type { IgnoreList } from "./ignore-list.ts";
import { LoadFailures, OversizedWorld } from "./load-failures.ts";
import { ModelTree } from "./model-tree.ts";
import type { Resources } from "./resources.ts";
import type { Member, Scope } from "./scope.ts";
import { ORIGIN, readPose, readSize } from "./values.ts";

/** The saved states of the links or the models of one scope, by name. */
type States = ReadonlyMap<string, XmlElement>;

/** A world or model in its final place. */
interface Placed {
  readonly scope: Scope;
  /** What the names within it start with. */
  readonly prefix: string;
  readonly pose: Pose;
  readonly scale: Vec3;
  readonly linkStates: States;
  readonly modelStates: States;
}

/** The top-level models of a world file, a model file or a model's folder. */
export function readSdf(path: string, resources: Resources, ignored: IgnoreList): Model[] {
  const failures = new LoadFailures();
  const world = worldOf(resources.document(path));
  const state = world.child("state");
  const scope = new ModelTree(resources, ignored, failures).scopeOf(world, "", [
    ...world.children,
    ...(state?.child("insertions")?.children ?? []),
  ]);
  const deletions = state?.child("deletions")?.all("name") ?? [];
  const deleted = new Set(deletions.map(({ text }) => text.trim()));
  const placed = withState(scope, "", ORIGIN, state);
  const collector = new ShapeCollector(resources, failures);
  const models = scope.members
    .filter((member) => member.scope !== undefined && !deleted.has(member.name))
    .map((member) => collector.modelOf(member, placed));
  failures.throwIfAny();
  return models;
}

function hasCollision({ scope }: Member): boolean {
  return (
    scope !== undefined &&
    (scope.links.some((link) => link.child("collision")) || scope.members.some(hasCollision))
  );
}

/** A file of models alone is a world of them. */
function worldOf(root: XmlElement): XmlElement {
  if (root.tag !== "sdf" && root.tag !== "gazebo")
    root.fail("is not the root of an SDF file, which is <sdf>");
  const world = root.child("world");
  if (world !== undefined) return world;
  if (root.child("model") === undefined) root.fail("holds no <world> and no <model>");
  return root.make("world", root.all("model"));
}

function withState(scope: Scope, prefix: string, declared: Pose, state: XmlElement | undefined): Placed {
  // Gazebo writes the names within a saved model with or without their scope.
  const unscoped = (name = ""): string => (name.startsWith(prefix) ? name.slice(prefix.length) : name);
  const statesOf = (tag: string): States =>
    new Map(state?.all(tag).map((saved) => [unscoped(saved.attributes.name), saved]));
  return {
    scope,
    prefix,
    pose: savedPose(state) ?? declared,
    scale: readSize(state, "scale"),
    linkStates: statesOf("link"),
    modelStates: statesOf("model"),
  };
}

/** Saved poses are in the world's frame. */
function savedPose(state: XmlElement | undefined): Pose | undefined {
  const pose = state?.child("pose");
  return pose && readPose(pose);
}

class ShapeCollector {
  private parts = 0;

  constructor(
    private readonly resources: Resources,
    private readonly failures: LoadFailures,
  ) {}

  modelOf(member: Member, world: Placed): Model {
    const { name, scope } = member;
    if (scope?.element.tag !== "actor")
      return {
        name,
        shapes: this.ofMember(member, world),
        ...(hasCollision(member) ? {} : { isVisualOnly: true }),
      };
    const linksAt = (pose: Pose): Shape[] =>
      scope.links.flatMap((link) => this.ofLink(link, withState(scope, `${name}::`, pose, undefined)));
    return {
      name,
      shapes: [],
      ...this.failures.attempt(name, () => readActor(scope.element, world.scope.poseOf(member), linksAt)),
    };
  }

  ofMember(member: Member, parent: Placed): Shape[] {
    const { name, scope } = member;
    if (scope === undefined) return [];
    const shapes = this.failures.attempt(parent.prefix + name, () => {
      const pose = composePoses(parent.pose, parent.scope.poseOf(member));
      const prefix = `${parent.prefix}${name}::`;
      const model = member.isMerged
        ? { ...parent, scope, prefix, pose }
        : withState(scope, prefix, pose, parent.modelStates.get(name));
      return [
        ...scope.links.flatMap((link) => this.ofLink(link, model)),
        ...scope.members.flatMap((nested) => this.ofMember(nested, model)),
      ];
    });
    return shapes ?? [];
  }

  private ofLink(link: XmlElement, { scope, pose, scale, linkStates }: Placed): Shape[] {
    const declared = scope.poseOf(link);
    const saved = savedPose(linkStates.get(link.attributes.name ?? ""));
    const modelPose = saved === undefined ? pose : composePoses(saved, invertPose(declared));
    return link.all(link.child("collision") ? "collision" : "visual").flatMap((part) => {
      const geometry = part.child("geometry") ?? part.fail("has no <geometry>");
      const inModel = scope.place(part.child("pose"), () => declared);
      const placement = { pose: composePoses(modelPose, inModel), scale, isVisual: part.tag === "visual" };
      const shapes = shapesOf(geometry, placement, this.resources);
      this.parts += shapes.reduce((sum, shape) => sum + partCount(shape), 0) || 1;
      if (this.parts > MAX_PARTS) throw new OversizedWorld(part, MAX_PARTS, "shapes and triangles");
      return shapes;
    });
  }
}
