import type { XmlElement } from "../formats/xml.ts";
import { MAX_INSTANCES, MAX_NESTING, overLimit } from "../limits.ts";
import type { IgnoreList } from "./ignore-list.ts";
import { OversizedWorld, type LoadFailures } from "./load-failures.ts";
import { modelNameOf } from "./locate.ts";
import { copiesOf } from "./population.ts";
import type { Resources } from "./resources.ts";
import { roadAsModel } from "./road.ts";
import { Scope, type Frame, type Member } from "./scope.ts";
import { isTrue } from "./values.ts";

/** Follows includes and nested models. */
export class ModelTree {
  private readonly open: XmlElement[] = [];
  private readonly resolving = new Set<Frame>();
  private instances = 0;

  constructor(
    private readonly resources: Resources,
    private readonly ignored: IgnoreList,
    private readonly failures: LoadFailures,
  ) {}

  /** `prefix` scopes the names of the members; `contents` are the elements that may be such. */
  scopeOf(element: XmlElement, prefix: string, contents: readonly XmlElement[] = element.children): Scope {
    if (this.open.length > MAX_NESTING) element.fail(overLimit(MAX_NESTING, "levels of models"));
    this.instances += 1 + contents.length;
    if (this.instances > MAX_INSTANCES)
      throw new OversizedWorld(element, MAX_INSTANCES, "models and parts of models");
    this.open.push(element);
    const members = contents.flatMap((child) => {
      if (child.tag === "include") return this.included(child, prefix);
      if (child.tag === "population") return this.populated(child, contents, prefix);
      if (child.tag === "road") return this.member(roadAsModel(child), undefined, prefix);
      return child.tag === "model" || child.tag === "actor" ? this.member(child, undefined, prefix) : [];
    });
    this.open.pop();
    return new Scope(element, members, this.resolving);
  }

  private included(include: XmlElement, prefix: string): Member | [] {
    const uri = include.child("uri") ?? include.fail("has no <uri>");
    const name = include.childText("name") ?? modelNameOf(uri);
    const model = this.read(prefix, name, () => this.modelOf(uri));
    if (model !== undefined) return model.tag === "light" ? [] : this.member(model, include, prefix);
    const pose = include.child("pose");
    return { name, element: include, pose, placementFrame: undefined, isMerged: false, scope: undefined };
  }

  private populated(population: XmlElement, siblings: readonly XmlElement[], prefix: string): Member[] {
    const name = population.attributes.name ?? population.tag;
    const copies = this.read(prefix, name, () => copiesOf(population, siblings, this.resources.warn));
    return (copies ?? []).map((copy) => this.member(copy, undefined, prefix));
  }

  /** Undefined for a model that is left out or cannot be loaded. */
  private read<T>(prefix: string, name: string, load: () => T): T | undefined {
    return this.ignored.has(prefix + name, name) ? undefined : this.failures.attempt(prefix + name, load);
  }

  private modelOf(uri: XmlElement): XmlElement {
    const root = this.resources.include(uri);
    const model = root.child("model") ?? root.child("actor") ?? root.child("light");
    if (model === undefined) return root.fail("holds no SDF <model> to include");
    if (!this.open.includes(model)) return model;
    const files = new Set(this.open.slice(this.open.indexOf(model)).map(({ file }) => file));
    return uri.fail(`closes an include cycle: ${[...files, model.file].join(" -> ")}`);
  }

  private member(model: XmlElement, include: XmlElement | undefined, prefix: string): Member {
    const element = include ?? model;
    const name = include?.childText("name") ?? model.attributes.name ?? model.tag;
    const read = (): Scope => {
      if (model.tag === "actor" && prefix !== "") model.fail("must be directly in the <world>");
      return this.scopeOf(model, `${prefix}${name}::`);
    };
    return {
      name,
      element,
      pose: element.child("pose") ?? model.child("pose"),
      placementFrame: include?.childText("placement_frame") ?? model.attributes.placement_frame,
      isMerged: isTrue(include?.attributes.merge),
      scope: this.read(prefix, name, read),
    };
  }
}
