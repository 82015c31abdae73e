import type { XmlElement } from "../formats/xml.ts";
import { MAX_INSTANCES, MAX_NESTING, overLimit } from "../limits.ts";
import { withinModel } from "./model-error.ts";
import { modelNameOf, type Resources } from "./resources.ts";
import { Scope, type Frame, type Member } from "./scope.ts";
import { isTrue } from "./values.ts";

const UNSUPPORTED: ReadonlyMap<string, string> = new Map([
  ["actor", "is animated, and only still geometry is supported"],
  ["road", "is not supported; convert it to a mesh"],
  ["population", "is not supported; save the world from Gazebo, which writes out each model"],
]);

/** Says whether the user leaves out the model that goes by these names. */
export type IsIgnored = (...names: string[]) => boolean;

/** Follows includes and nested models. */
export class ModelTree {
  private readonly open: XmlElement[] = [];
  private readonly resolving = new Set<Frame>();
  private instances = 0;

  constructor(
    private readonly resources: Resources,
    private readonly isIgnored: IsIgnored,
  ) {}

  /** `prefix` scopes the names of the members; `contents` are the elements that may be such. */
  scopeOf(element: XmlElement, prefix: string, contents: readonly XmlElement[] = element.children): Scope {
    if (this.open.length > MAX_NESTING) element.fail(overLimit(MAX_NESTING, "levels of models"));
    this.instances += 1 + contents.length;
    if (this.instances > MAX_INSTANCES) {
      element.fail(`is in a world that ${overLimit(MAX_INSTANCES, "models and parts of models")}`);
    }
    this.open.push(element);
    const members = contents.flatMap((child) => {
      if (child.tag === "include") return this.included(child, prefix);
      return child.tag === "model" || UNSUPPORTED.has(child.tag) ? this.member(child, child, prefix) : [];
    });
    this.open.pop();
    return new Scope(element, members, this.resolving);
  }

  private included(include: XmlElement, prefix: string): Member | [] {
    const uri = include.child("uri") ?? include.fail("has no <uri>");
    const name = include.childText("name") ?? modelNameOf(uri);
    if (this.isIgnored(prefix + name, name)) {
      const pose = include.child("pose");
      return { name, element: include, pose, placementFrame: undefined, isMerged: false, scope: undefined };
    }
    const model = withinModel(prefix + name, () => this.modelOf(uri));
    return model.tag === "light" ? [] : this.member(model, include, prefix);
  }

  private modelOf(uri: XmlElement): XmlElement {
    const root = this.resources.include(uri);
    const model = root.child("model") ?? root.child("actor") ?? root.child("light");
    if (model === undefined) return root.fail("holds no SDF <model> to include");
    if (!this.open.includes(model)) return model;
    const files = new Set(this.open.slice(this.open.indexOf(model)).map(({ file }) => file));
    return uri.fail(`closes an include cycle: ${[...files, model.file].join(" -> ")}`);
  }

  private member(model: XmlElement, element: XmlElement, prefix: string): Member {
    const include = element === model ? undefined : element;
    const name = include?.childText("name") ?? model.attributes.name ?? model.tag;
    const read = (): Scope => {
      const refusal = UNSUPPORTED.get(model.tag);
      return refusal === undefined ? this.scopeOf(model, `${prefix}${name}::`) : model.fail(refusal);
    };
    return {
      name,
      element,
      pose: element.child("pose") ?? model.child("pose"),
      placementFrame: include?.childText("placement_frame") ?? model.attributes.placement_frame,
      isMerged: isTrue(include?.attributes.merge),
      scope: this.isIgnored(prefix + name, name) ? undefined : withinModel(prefix + name, read),
    };
  }
}
