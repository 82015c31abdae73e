import type { Wall } from "@goshawk/collision";
import { clamp, type Vec3 } from "@goshawk/geometry";
import type { Settings } from "../settings/settings.ts";

type Fences = Pick<Settings["planner"], "geofence" | "noFlyZones">;
type Corner = readonly [number, number];
type Edge = readonly [Corner, Corner];

/** The plan of where the vehicle's centre may be: inside one polygon, and outside any number of others. */
export class Geofence {
  readonly isBoundless: boolean;
  private readonly edges: readonly Edge[];
  private readonly zones: readonly { readonly edges: readonly Edge[]; readonly isAllowed: boolean }[];

  constructor({ geofence, noFlyZones = [] }: Fences) {
    this.zones = [
      ...(geofence === undefined ? [] : [{ edges: edgesOf(geofence), isAllowed: true }]),
      ...noFlyZones.map((zone) => ({ edges: edgesOf(zone), isAllowed: false })),
    ];
    this.edges = this.zones.flatMap(({ edges }) => edges);
    this.isBoundless = this.edges.length === 0;
  }

  /** Level metres inside the allowed area; negative outside. */
  clearance(x: number, y: number): number {
    let least = Infinity;
    for (const { edges, isAllowed } of this.zones) {
      let squared = Infinity;
      let isInside = false;
      for (const edge of edges) {
        squared = Math.min(squared, squaredDistanceTo(edge, x, y));
        if (crossingOf(edge, y) > x) isInside = !isInside;
      }
      least = Math.min(least, Math.sqrt(squared) * (isInside === isAllowed ? 1 : -1));
    }
    return least;
  }

  /** The least distance from a line to any edge; zero if it crosses one. */
  gapAlong(from: ArrayLike<number>, to: ArrayLike<number>): number {
    const chord = planOf(from, to);
    let least = Infinity;
    for (const edge of this.edges) {
      if (crosses(edge, chord)) return 0;
      for (let end = 0; end < 2; end++) {
        const [own, other] = [chord[end], edge[end]];
        least = Math.min(
          least,
          squaredDistanceTo(edge, own[0], own[1]),
          squaredDistanceTo(chord, other[0], other[1]),
        );
      }
    }
    return Math.sqrt(least);
  }

  /** Bit n is set if the centre of cell (i + n, j) has less clearance than `margin`. */
  forbiddenBits(i: number, j: number, voxel: number, margin: number): number {
    let bits = 0;
    for (let n = 0; n < 32;) {
      const room = this.clearance((i + n + 0.5) * voxel, (j + 0.5) * voxel) - margin;
      const alike = clamp(Math.ceil(Math.abs(room) / voxel), 1, 32 - n);
      if (room < 0) bits |= (-1 >>> (32 - alike)) << n;
      n += alike;
    }
    return bits;
  }

  /** The allowed points that lie `gap` beside and beyond the ends of the edges. The shortest ways turn there. */
  cornersAt(gap: number): Corner[] {
    return this.edges
      .flatMap((edge) => {
        const [a, b] = edge;
        const [east, north] = [0, 1].map((axis) => (gap * (b[axis] - a[axis])) / (lengthOf(edge) || 1));
        return [1, -1].flatMap((side): Corner[] => [
          [a[0] - east - side * north, a[1] - north + side * east],
          [b[0] + east - side * north, b[1] + north + side * east],
        ]);
      })
      .filter(([x, y]) => this.clearance(x, y) > 0.99 * gap);
  }

  /** A plane for each edge within `reach` of a chord. Its distance is negative for the edge that a stray chord is beyond. */
  wallsAround(from: Vec3, to: Vec3, reach: number): Wall[] {
    if (this.isBoundless) return [];
    const chord = planOf(from, to);
    const inside = this.clearance(from[0], from[1]);
    return this.edges.flatMap((edge): Wall[] => {
      const pairs: Edge[] =
        inside > 0 && !crosses(edge, chord)
          ? [
              ...chord.map((end): Edge => [nearestOn(edge, end), end]),
              ...edge.map((end): Edge => [end, nearestOn(chord, end)]),
            ]
          : [[nearestOn(edge, chord[0]), chord[0]]];
      const [foot, head] = pairs.reduce((one, other) => (lengthOf(other) < lengthOf(one) ? other : one));
      const gap = lengthOf([foot, head]);
      if (gap === 0 || gap > (inside > 0 ? reach : 1e-9 - inside)) return [];
      const [east, north] = [0, 1].map((axis) => (Math.sign(inside) * (head[axis] - foot[axis])) / gap);
      return [
        { normal: [east, north, 0], distance: east * (from[0] - foot[0]) + north * (from[1] - foot[1]) },
      ];
    });
  }
}

/** Level metres by which a point is inside `planner.geofence` and outside `planner.noFlyZones`; negative if it is not. */
export function fenceClearance(planner: Fences, [x, y]: Vec3): number {
  return new Geofence(planner).clearance(x, y);
}

function edgesOf(corners: readonly Corner[]): Edge[] {
  return corners.map((corner, n) => [corner, corners[(n + 1) % corners.length]]);
}

/** The easting at which an edge passes northing `y`, or −∞. */
function crossingOf([a, b]: Edge, y: number): number {
  return a[1] > y === b[1] > y ? -Infinity : a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]);
}

function shareNearest([a, b]: Edge, x: number, y: number): number {
  const [east, north] = [b[0] - a[0], b[1] - a[1]];
  return clamp(((x - a[0]) * east + (y - a[1]) * north) / (east * east + north * north || 1), 0, 1);
}

function squaredDistanceTo(edge: Edge, x: number, y: number): number {
  const [a, b] = edge;
  const share = shareNearest(edge, x, y);
  return (a[0] + share * (b[0] - a[0]) - x) ** 2 + (a[1] + share * (b[1] - a[1]) - y) ** 2;
}

function nearestOn(edge: Edge, [x, y]: Corner): Corner {
  const [a, b] = edge;
  const share = shareNearest(edge, x, y);
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

function lengthOf([a, b]: Edge): number {
  return Math.hypot(b[0] - a[0], b[1] - a[1]);
}

function planOf(from: ArrayLike<number>, to: ArrayLike<number>): Edge {
  return [
    [from[0], from[1]],
    [to[0], to[1]],
  ];
}

function crosses(one: Edge, other: Edge): boolean {
  return side(one, other[0]) * side(one, other[1]) < 0 && side(other, one[0]) * side(other, one[1]) < 0;
}

function side([a, b]: Edge, [x, y]: Corner): number {
  return (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
}
