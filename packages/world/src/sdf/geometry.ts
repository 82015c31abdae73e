import {
  add,
  cross,
  norm,
  normalize,
  rotate,
  scale as scaled,
  transformPoint,
  type Pose,
  type Vec3,
} from "@goshawk/geometry";
import { composeAffine, scaling, transformPoints, translation } from "../formats/triangles.ts";
import type { XmlElement } from "../formats/xml.ts";
import { MAX_CORNERS, overLimit } from "../limits.ts";
import { WORLD_AXES } from "../scene.ts";
import type { Shape } from "../shapes.ts";
import type { Resources } from "./resources.ts";
import { roadTriangles } from "./road.ts";
import { terrainOf } from "./terrain.ts";
import { extrude, unitCone, unitSphere, type Point2 } from "./tessellate.ts";
import { isTrue, readLength, readNumbers, readSize, readVector, UNSCALED } from "./values.ts";

/** Where a geometry stands in the world, and by how much its model's state scales it along its own axes. */
export interface Placement {
  readonly pose: Pose;
  readonly scale: Vec3;
  /** It is that of a `<visual>`, and not of a `<collision>`. */
  readonly isVisual?: boolean;
}

export function shapesOf(geometry: XmlElement, placement: Placement, resources: Resources): Shape[] {
  // An element with a prefix belongs to some other program.
  const others = geometry.children.filter(({ tag }) => tag !== "polyline" && !tag.includes(":"));
  const shapes = others.flatMap((element) => readShape(element, placement, resources));
  if (geometry.child("polyline")) shapes.push(placeMesh(readPolylines(geometry), UNSCALED, placement));
  return shapes;
}

function readShape(element: XmlElement, placement: Placement, resources: Resources): Shape[] {
  const { pose, scale } = placement;
  switch (element.tag) {
    case "empty":
      return [];
    case "box":
      return [{ kind: "box", pose, size: stretch(readSize(element, "size"), scale) }];
    case "sphere":
      return [
        {
          kind: "sphere",
          centre: pose.position,
          radius: readLength(element, "radius", 1) * Math.max(...scale),
        },
      ];
    case "cylinder":
    case "capsule":
      return readRod(element, placement);
    case "plane":
      return [readPlane(element, placement)];
    case "heightmap":
      return [readHeightmap(element, placement, resources)];
    case "road":
      return [placeMesh(roadTriangles(element), UNSCALED, placement)];
    case "ellipsoid":
      return [placeMesh(unitSphere(), readSize(element, "radii"), placement)];
    case "cone": {
      const radius = readLength(element, "radius", 0.5);
      return [placeMesh(unitCone(), [radius, radius, readLength(element, "length", 1)], placement)];
    }
    case "mesh":
      return [
        placeMesh(readTriangles(element, resources), readVector(element, "scale", UNSCALED), placement),
      ];
    default:
      return element.fail("geometry is not supported; convert it to a mesh");
  }
}

function stretch(size: Vec3, scale: Vec3): Vec3 {
  return [size[0] * scale[0], size[1] * scale[1], size[2] * scale[2]];
}

/** A capsule is a cylinder with a sphere at each end. */
function readRod(element: XmlElement, { pose, scale }: Placement): Shape[] {
  const isCapsule = element.tag === "capsule";
  const radius = readLength(element, "radius", isCapsule ? 0.5 : 1) * Math.max(scale[0], scale[1]);
  const length = readLength(element, "length", 1) * scale[2];
  const ends = (isCapsule ? [-length / 2, length / 2] : []).map((z) => transformPoint(pose, [0, 0, z]));
  return [
    { kind: "cylinder", pose, radius, length },
    ...ends.map((centre): Shape => ({ kind: "sphere", centre, radius })),
  ];
}

/** As a collision it is endless, and as a visual a rectangle. */
function readPlane(element: XmlElement, placement: Placement): Shape {
  const written = readVector(element, "normal", [0, 0, 1]);
  if (norm(written) < 1e-9) element.fail("has a normal of zero length");
  const normal = normalize(written);
  const { pose, isVisual } = placement;
  if (!isVisual) return { kind: "plane", point: pose.position, normal: rotate(pose.orientation, normal) };
  const [width, height] = readNumbers(element, "size", [1, 1]);
  // Gazebo's choice of the rectangle's axes.
  const up = normalize(cross(normal, Math.hypot(normal[1], normal[2]) < 1e-6 ? [0, 1, 0] : [1, 0, 0]));
  const corner = (x: number, y: number): Vec3 =>
    add(scaled(cross(up, normal), (x * width) / 2), scaled(up, (y * height) / 2));
  const corners = [corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, -1), corner(1, 1), corner(-1, 1)];
  return placeMesh(corners.flat(), UNSCALED, placement);
}

function readHeightmap(heightmap: XmlElement, placement: Placement, resources: Resources): Shape {
  const uri = heightmap.child("uri") ?? heightmap.fail("has no <uri>");
  const size = readSize(heightmap, "size");
  const { triangles, stride, raised } = terrainOf(resources.heightGrid(uri));
  if (stride > 1) {
    resources.warn(
      `${heightmap.place}: the heightmap is thinned to one pixel in ${stride} each way, and raised by up to ${(raised * size[2]).toFixed(2)} m to cover the others`,
    );
  }
  const toLink = composeAffine(translation(readVector(heightmap, "pos", [0, 0, 0])), scaling(size));
  return placeMesh(transformPoints(triangles, toLink), UNSCALED, placement);
}

function readTriangles(mesh: XmlElement, resources: Resources): ArrayLike<number> {
  const submesh = mesh.child("submesh");
  const name = submesh?.childText("name");
  const uri = mesh.child("uri") ?? mesh.fail("has no <uri>");
  // Gazebo saves this name where there is no submesh.
  if (name === undefined || name === "__default__") return resources.mesh(uri, undefined);
  const triangles = resources.mesh(uri, name);
  return isTrue(submesh?.childText("center")) ? centred(triangles) : triangles;
}

function centred(points: ArrayLike<number>): Float64Array {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < points.length; at++) {
    low[at % 3] = Math.min(low[at % 3], points[at]);
    high[at % 3] = Math.max(high[at % 3], points[at]);
  }
  return transformPoints(points, translation(low.map((value, axis) => -(value + high[axis]) / 2)));
}

/** The polylines of a geometry make one solid, as high as the first. */
function readPolylines(geometry: XmlElement): number[] {
  const polylines = geometry.all("polyline");
  const outlines = polylines.map((polyline) => {
    const points = polyline.all("point").map((point) => point.numbers(2));
    if (points.length < 3) polyline.fail("needs at least 3 points");
    return points.map(([x, y]): Point2 => [x, y]);
  });
  if (outlines.flat().length > MAX_CORNERS) geometry.fail(overLimit(MAX_CORNERS, "points"));
  return extrude(outlines, readLength(polylines[0], "height", 1), (cause) => geometry.fail(cause));
}

function placeMesh(triangles: ArrayLike<number>, size: Vec3, { pose, scale }: Placement): Shape {
  const columns = [...WORLD_AXES.map((axis) => rotate(pose.orientation, axis)), pose.position];
  const toWorld = [0, 1, 2].flatMap((row) => columns.map((column) => column[row]));
  return {
    kind: "mesh",
    triangles: transformPoints(triangles, composeAffine(toWorld, scaling(stretch(size, scale)))),
  };
}
