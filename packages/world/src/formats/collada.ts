import { normalize, radians, rotate, scale, type Quaternion } from "@goshawk/geometry";
import { MAX_INSTANCES, MAX_NESTING, overLimit } from "../limits.ts";
import { WORLD_AXES } from "../scene.ts";
import { parseNumber, quote, type Fail } from "./text.ts";
import {
  composeAffine,
  scaling,
  transformPoints,
  translation,
  TriangleList,
  type Affine,
} from "./triangles.ts";
import { parseXml, type XmlElement } from "./xml.ts";

const FACE_TAGS = ["triangles", "polylist", "polygons", "trifans", "tristrips"];

/** Triangles in metres, of every node or those named `submesh`. Like Gazebo, this ignores `<up_axis>`. */
export function parseCollada(text: string, file: string, submesh?: string): number[] {
  const root = parseXml(text, file);
  if (root.tag !== "COLLADA") root.fail("is not the root of a COLLADA file");
  const reader = new SceneReader(root, submesh);
  const instance = root.child("scene")?.child("instance_visual_scene");
  const scene = instance
    ? reader.follow(instance, "url")
    : root.child("library_visual_scenes")?.child("visual_scene");
  const metres = unitOf(root);
  reader.visit(scene ?? root.fail("has no <visual_scene>"), () => scaling([metres, metres, metres]), []);
  return reader.triangles.coordinates;
}

class SceneReader {
  readonly triangles = new TriangleList();
  private readonly byId = new Map<string, XmlElement>();
  private readonly geometries = new Map<XmlElement, number[]>();
  private readonly sources = new Map<XmlElement, number[]>();
  private visited = 0;

  constructor(
    root: XmlElement,
    private readonly submesh: string | undefined,
  ) {
    this.index(root);
  }

  /** Exporters reuse one id for elements of different kinds, so the kind is part of the key. */
  private index(element: XmlElement): void {
    const { id } = element.attributes;
    if (id !== undefined) this.byId.set(`${element.tag}#${id}`, element);
    for (const child of element.children) this.index(child);
  }

  follow(from: XmlElement, attribute: string, tag = from.tag.replace("instance_", "")): XmlElement {
    const url = from.attributes[attribute] ?? "";
    const target = this.byId.get(`${tag}#${url.replace(/^#/, "")}`);
    return target ?? from.fail(`refers to ${quote(url)}, which is no <${tag}> of this file`);
  }

  /** A node's transform is read only once geometry needs it, so that nothing on a camera or a light matters. */
  visit(node: XmlElement, parent: () => Affine, ancestors: readonly XmlElement[]): void {
    if (ancestors.includes(node)) node.fail("is an instance of itself");
    if (ancestors.length > MAX_NESTING) node.fail(overLimit(MAX_NESTING, "levels of nodes"));
    this.visited += 1 + node.children.length;
    if (this.visited > MAX_INSTANCES) node.fail(`is in a scene that ${overLimit(MAX_INSTANCES, "elements")}`);
    let known: Affine | undefined;
    const toScene = (): Affine =>
      (known ??= node.children
        .map(transformOf)
        .filter((step) => step !== undefined)
        .reduce(composeAffine, parent()));
    const path = [...ancestors, node];
    const isWanted = this.submesh === undefined || path.some((step) => step.attributes.name === this.submesh);
    for (const child of node.children) {
      if (child.tag === "node") this.visit(child, toScene, path);
      else if (child.tag === "instance_node") this.visit(this.follow(child, "url"), toScene, path);
      else if (isWanted && child.tag === "instance_geometry") this.add(this.follow(child, "url"), toScene);
      else if (isWanted && child.tag === "instance_controller")
        this.addSkin(this.follow(child, "url"), toScene);
    }
  }

  /** A skinned mesh stands in its bind pose. */
  private addSkin(controller: XmlElement, toScene: () => Affine): void {
    const skin = controller.child("skin") ?? controller.fail("has no <skin>; morphs are not supported");
    const bind = skin.child("bind_shape_matrix")?.numbers(16);
    this.add(this.follow(skin, "source", "geometry"), bind ? () => composeAffine(toScene(), bind) : toScene);
  }

  private add(geometry: XmlElement, toScene: () => Affine): void {
    const local = this.geometries.get(geometry) ?? this.readGeometry(geometry);
    this.geometries.set(geometry, local);
    if (local.length === 0) return;
    this.triangles.addTriangles(transformPoints(local, toScene()), (cause) => geometry.fail(cause));
  }

  private readGeometry(geometry: XmlElement): number[] {
    if (geometry.child("spline") || geometry.children.every(({ tag }) => tag === "asset" || tag === "extra"))
      return [];
    const mesh = geometry.child("mesh") ?? geometry.fail("has no <mesh>; other kinds are not supported");
    const triangles = new TriangleList();
    for (const faces of mesh.children.filter(({ tag }) => FACE_TAGS.includes(tag))) {
      if (faces.attributes.count === "0" && !faces.childText("p")) continue;
      const fail: Fail = (cause) => faces.fail(cause);
      const points = this.positions(this.follow(inputOf(faces, "VERTEX"), "source", "vertices"));
      for (const corners of polygonsOf(faces)) triangles.addFan(points, corners, fail);
    }
    return triangles.coordinates;
  }

  private positions(vertices: XmlElement): number[] {
    const source = this.follow(inputOf(vertices, "POSITION"), "source", "source");
    const points = this.sources.get(source) ?? readPoints(source);
    this.sources.set(source, points);
    return points;
  }
}

function unitOf(root: XmlElement): number {
  const unit = root.child("asset")?.child("unit");
  if (unit?.attributes.meter === undefined) return 1;
  const metres = parseNumber(unit.attributes.meter.trim(), (cause) => unit.fail(`is invalid: ${cause}`));
  return metres > 0 ? metres : unit.fail("must be a positive length");
}

function transformOf(step: XmlElement): Affine | undefined {
  if (step.tag === "matrix") return step.numbers(16);
  if (step.tag === "translate") return translation(step.numbers(3));
  if (step.tag === "scale") return scaling(step.numbers(3));
  if (step.tag === "skew" || step.tag === "lookat") step.fail("is not supported");
  if (step.tag !== "rotate") return undefined;
  const [x, y, z, degrees] = step.numbers(4);
  const halfAngle = radians(degrees) / 2;
  const turn: Quaternion = [...scale(normalize([x, y, z]), Math.sin(halfAngle)), Math.cos(halfAngle)];
  const columns = WORLD_AXES.map((axis) => rotate(turn, axis));
  return [0, 1, 2].flatMap((row) => [...columns.map((column) => column[row]), 0]);
}

function inputOf(element: XmlElement, semantic: string): XmlElement {
  const input = element.all("input").find(({ attributes }) => attributes.semantic === semantic);
  return input ?? element.fail(`has no ${semantic} input`);
}

function wholeAttribute(element: XmlElement | undefined, name: string, otherwise: number): number {
  const text = element?.attributes[name];
  if (element === undefined || text === undefined) return otherwise;
  return /^\s*\d{1,9}\s*$/.test(text)
    ? Number(text)
    : element.fail(`has ${name}=${quote(text)}, not a count`);
}

function readPoints(source: XmlElement): number[] {
  const numbers = (source.child("float_array") ?? source.fail("has no <float_array>")).numbers();
  const accessor = source.child("technique_common")?.child("accessor");
  const stride = wholeAttribute(accessor, "stride", 3);
  if (stride < 3) source.fail("has positions of fewer than 3 coordinates");
  return numbers.slice(wholeAttribute(accessor, "offset", 0)).filter((_, at) => at % stride < 3);
}

/** The vertex numbers of each polygon. */
function* polygonsOf(faces: XmlElement): Generator<number[]> {
  const stride =
    1 + faces.all("input").reduce((most, input) => Math.max(most, wholeAttribute(input, "offset", 0)), 0);
  const offset = wholeAttribute(inputOf(faces, "VERTEX"), "offset", 0);
  faces.child("ph")?.fail("is a polygon with holes, which is not supported; export triangles");
  for (const list of faces.all("p")) {
    const corners = list.numbers().filter((_, at) => at % stride === offset);
    if (faces.tag === "tristrips") {
      for (let end = 3; end <= corners.length; end++) yield corners.slice(end - 3, end);
    } else if (faces.tag === "polygons" || faces.tag === "trifans") {
      yield corners;
    } else {
      yield* splitPolygons(faces, corners);
    }
  }
}

function* splitPolygons(faces: XmlElement, corners: number[]): Generator<number[]> {
  const sizes = faces.tag === "polylist" ? (faces.child("vcount")?.numbers() ?? []) : undefined;
  const count = sizes?.length ?? Math.ceil(corners.length / 3);
  let at = 0;
  for (let polygon = 0; polygon < count; polygon++) {
    const size = sizes?.[polygon] ?? 3;
    if (!Number.isInteger(size) || size < 0) faces.fail(`has a polygon of ${size} corners`);
    yield corners.slice(at, (at += size));
  }
  if (at !== corners.length) faces.fail(`lists ${corners.length} corners but its polygons need ${at}`);
}
