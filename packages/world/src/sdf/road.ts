import { add, dot, normalize, scale, subtract, type Vec3 } from "@goshawk/geometry";
import type { XmlElement } from "../formats/xml.ts";
import { MAX_CORNERS, overLimit } from "../limits.ts";
import { readLength } from "./values.ts";

/** The mitre of a hairpin would reach without bound; it ends at this many half widths. */
const MAX_MITRE = 4;

/** A `<road>` is only drawn, so it is a model with one visual. */
export function roadAsModel(road: XmlElement): XmlElement {
  const visual = road.make("visual", [road.make("geometry", [road])]);
  return road.make("model", [road.make("link", [visual])], { name: road.attributes.name ?? "road" });
}

/** A strip along the points, level from side to side and mitred at each bend. */
export function roadTriangles(road: XmlElement): number[] {
  const halfWidth = readLength(road, "width", 1) / 2;
  const written = road.all("point").map((point): Vec3 => {
    const [x, y, z] = point.numbers(3);
    return [x, y, z];
  });
  if (written.length > MAX_CORNERS) road.fail(overLimit(MAX_CORNERS, "points"));
  const points = written.filter(([x, y], i) => x !== written[i - 1]?.[0] || y !== written[i - 1][1]);
  if (points.length < 2) road.fail("needs at least 2 points that lie apart");
  const lefts = points.slice(1).map((to, i) => {
    const [x, y] = subtract(to, points[i]);
    return normalize([-y, x, 0]);
  });
  const edges = points.map((point, i) => {
    const [before, after] = [lefts[i - 1] ?? lefts[i], lefts[i] ?? lefts[i - 1]];
    const across = dot(before, after) < -1 + 1e-9 ? before : normalize(add(before, after));
    const side = scale(across, halfWidth * Math.min(1 / dot(across, before), MAX_MITRE));
    return [add(point, side), subtract(point, side)];
  });
  return edges.slice(1).flatMap(([left, right], i) => [edges[i], right, edges[i][0], right, left].flat(2));
}
