import { norm, normalize, rotate, transformPoint, type Pose, type Vec3 } from "@goshawk/geometry";
import { composeAffine, scaling, transformPoints, translation } from "../formats/triangles.ts";
import type { XmlElement } from "../formats/xml.ts";
import { MAX_CORNERS, overLimit } from "../limits.ts";
import { WORLD_AXES } from "../scene.ts";
import type { Shape } from "../shapes.ts";
import type { Resources } from "./resources.ts";
import { extrude, unitCone, unitSphere, type Point2 } from "./tessellate.ts";
import { isTrue, readLength, readSize, readVector, UNSCALED } from "./values.ts";

/** Where a geometry stands in the world, and by how much its model's state scales it along its own axes. */
export interface Placement {
  readonly pose: Pose;
  readonly scale: Vec3;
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
      return [readPlane(element, pose)];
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

function readPlane(element: XmlElement, pose: Pose): Shape {
  const normal = readVector(element, "normal", [0, 0, 1]);
  if (norm(normal) < 1e-9) element.fail("has a normal of zero length");
  return { kind: "plane", point: pose.position, normal: rotate(pose.orientation, normalize(normal)) };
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
