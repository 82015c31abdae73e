import earcut from "earcut";
import type { Fail } from "../formats/text.ts";
import { TriangleList } from "../formats/triangles.ts";

const SEGMENTS = 64;

export type Point2 = readonly [number, number];

/** Radius 1 about the origin. */
export function unitSphere(): number[] {
  const rings = SEGMENTS / 2;
  const angles = Array.from({ length: rings + 1 }, (_, ring) => (Math.PI * ring) / rings);
  return revolve(angles.map((angle, ring) => [ring % rings === 0 ? 0 : Math.sin(angle), Math.cos(angle)]));
}

/** Its base of radius 1 lies at z = -0.5 and its tip at z = 0.5. */
export function unitCone(): number[] {
  return revolve([
    [0, 0.5],
    [1, -0.5],
    [0, -0.5],
  ]);
}

/** Turns a profile of (radius, z) about the z axis. */
function revolve(profile: readonly Point2[]): number[] {
  const triangles: number[] = [];
  const at = ([radius, z]: Point2, segment: number): number[] => {
    const angle = (2 * Math.PI * (segment % SEGMENTS)) / SEGMENTS;
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  };
  for (let ring = 1; ring < profile.length; ring++) {
    const [upper, lower] = [profile[ring - 1], profile[ring]];
    for (let i = 0; i < SEGMENTS; i++) {
      if (lower[0] > 0) triangles.push(...at(upper, i), ...at(lower, i), ...at(lower, i + 1));
      if (upper[0] > 0) triangles.push(...at(upper, i), ...at(lower, i + 1), ...at(upper, i + 1));
    }
  }
  return triangles;
}

/** Raises closed outlines from z = 0. An outline within an odd number of others is a hole. */
export function extrude(outlines: readonly (readonly Point2[])[], height: number, fail: Fail): number[] {
  const triangles = new TriangleList();
  const around = outlines.map((inner) =>
    outlines.filter((outer) => outer !== inner && encloses(outer, inner[0])),
  );
  outlines.forEach((outline, index) => {
    outline.forEach((from, i) => {
      const to = outline[(i + 1) % outline.length];
      triangles.addFan([...from, 0, ...to, 0, ...to, height, ...from, height], [0, 1, 2, 3], fail);
    });
    const level = around[index].length;
    if (level % 2 === 1) return;
    const holes = outlines.filter((_, i) => around[i].length === level + 1 && around[i].includes(outline));
    const points = [...outline];
    const holeStarts = holes.map((hole) => points.push(...hole) - hole.length);
    const corners = earcut(points.flat(), holeStarts);
    for (const z of [0, height])
      triangles.addTriangles(
        corners.flatMap((corner) => [...points[corner], z]),
        fail,
      );
  });
  return triangles.coordinates;
}

function encloses(outline: readonly Point2[], [x, y]: Point2): boolean {
  const crossings = outline.filter(([fromX, fromY], i) => {
    const [toX, toY] = outline[(i + 1) % outline.length];
    return fromY > y !== toY > y && x < fromX + ((y - fromY) / (toY - fromY)) * (toX - fromX);
  });
  return crossings.length % 2 === 1;
}
