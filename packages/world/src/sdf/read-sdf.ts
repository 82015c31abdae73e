import { composePoses, invertPose, type Pose, type Vec3 } from "@goshawk/geometry";
import { XmlElement } from "../formats/xml.ts";
import { MAX_PARTS, overLimit } from "../limits.ts";
import { partCount, type Model, type Shape } from "../shapes.ts";
import { shapesOf } from "./geometry.ts";
import { withinModel } from "./model-error.ts";
import { ModelTree, type IsIgnored } from "./model-tree.ts";
import { Resources } from "./resources.ts";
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
export function readSdf(path: string, folders: readonly string[], isIgnored: IsIgnored): Model[] {
  const resources = new Resources(folders);
  const world = worldOf(resources.document(path));
  const state = world.child("state");
  const scope = new ModelTree(resources, isIgnored).scopeOf(world, "", [
    ...world.children,
    ...(state?.child("insertions")?.children ?? []),
  ]);
  const deletions = state?.child("deletions")?.all("name") ?? [];
  const deleted = new Set(deletions.map(({ text }) => text.trim()));
  const placed = withState(scope, "", ORIGIN, state);
  const collector = new ShapeCollector(resources);
  return scope.members
    .filter((member) => member.scope !== undefined && !deleted.has(member.name))
    .map((member) => ({ name: member.name, shapes: collector.ofMember(member, placed) }));
}

/** A file of models alone is a world of them. */
function worldOf(root: XmlElement): XmlElement {
  if (root.tag !== "sdf" && root.tag !== "gazebo")
    root.fail("is not the root of an SDF file, which is <sdf>");
  const world = root.child("world");
  if (world !== undefined) return world;
  if (root.child("model") === undefined) root.fail("holds no <world> and no <model>");
  const implied = new XmlElement("world", {}, root.file, root.line);
  for (const model of root.all("model")) implied.children.push(model);
  return implied;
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

  constructor(private readonly resources: Resources) {}

  ofMember(member: Member, parent: Placed): Shape[] {
    const { name, scope } = member;
    if (scope === undefined) return [];
    return withinModel(parent.prefix + name, () => {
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
  }

  private ofLink(link: XmlElement, { scope, pose, scale, linkStates }: Placed): Shape[] {
    const declared = scope.poseOf(link);
    const saved = savedPose(linkStates.get(link.attributes.name ?? ""));
    const modelPose = saved === undefined ? pose : composePoses(saved, invertPose(declared));
    return link.all(link.child("collision") ? "collision" : "visual").flatMap((part) => {
      const geometry = part.child("geometry") ?? part.fail("has no <geometry>");
      const inModel = scope.place(part.child("pose"), () => declared);
      const shapes = shapesOf(geometry, { pose: composePoses(modelPose, inModel), scale }, this.resources);
      this.parts += shapes.reduce((sum, shape) => sum + partCount(shape), 0) || 1;
      if (this.parts > MAX_PARTS)
        part.fail(`is in a world that ${overLimit(MAX_PARTS, "shapes and triangles")}`);
      return shapes;
    });
  }
}
