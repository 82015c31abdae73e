import { clamp, norm, type Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { findContradictions, type Settings } from "@goshawk/navigator";
import ClipperLib from "clipper-lib";
import type { Level } from "./geodesy.ts";

/** An area, at any height, that the vehicle's centre stays inside or outside of. */
export type Zone<Corner = Level> = {
  readonly name: string;
  readonly isInclusion: boolean;
  /** What is kept from its edge on top of the tracking margin, m. */
  readonly gap?: number;
} & ({ readonly corners: readonly Corner[] } | { readonly centre: Corner; readonly radius: number });

const { Clipper, ClipperOffset, ClipType, EndType, JoinType, PolyFillType, PolyType } = ClipperLib;
/** Clipper counts in whole numbers, here of millimetres. */
const SCALE = 1000;
const ROUNDING = 0.005;
/** A circle's polygon is within this of it, m, if the most corners allow that. */
const SAG = 0.1;
const CIRCLE_CORNERS = { fewest: 12, most: 64 };

/** Level metres from the zone's edge: positive on the side where the vehicle may be. */
export function zoneClearance(zone: Zone, [east, north]: Vec3): number {
  const depth =
    "corners" in zone
      ? depthIn(zone.corners, east, north)
      : zone.radius - Math.hypot(east - zone.centre[0], north - zone.centre[1]);
  return zone.isInclusion ? depth : -depth;
}

/** The farthest that the vehicle may be from its trajectory, at the limits of speed and acceleration, m. */
export function trackingMargin({ vehicle }: Settings): { level: number; vertical: number } {
  const { margin, marginGrowth, limits } = vehicle;
  const growth =
    marginGrowth.speed * norm(limits.velocity) + marginGrowth.acceleration * norm(limits.acceleration);
  return { level: margin + growth, vertical: margin + marginGrowth.vertical * growth };
}

/**
 * Adds the zones to the planner's own fence, so that the tracking margin is kept from each. Where they leave several
 * separate areas, the one with `start` is taken. Throws `InputError` if they leave none, or have too many corners.
 */
export function withFence<S extends Settings>(settings: S, zones: readonly Zone[], start: Vec3): S {
  if (zones.length === 0) return settings;
  const { planner } = settings;
  const { level } = trackingMargin(settings);
  // The planner keeps the part that does not grow with speed.
  const margin = level - settings.vehicle.margin;
  const inclusions = zones.filter(({ isInclusion }) => isInclusion);
  const areas = inclusions.map((zone) => outline(zone, margin));
  if (planner.geofence) areas.push([toPath(planner.geofence)]);
  const pieces = areas.length === 0 ? [] : areas.reduce(intersect);
  const [outer, holes] = [true, false].map((sense) =>
    pieces.filter((path) => Clipper.Orientation(path) === sense),
  );
  if (areas.length > 0 && outer.length === 0) {
    const names = inclusions.map(({ name }) => name).join(" and ");
    throw new InputError(`there is no room inside ${names}, less a tracking margin of ${level.toFixed(2)} m`);
  }
  const depth = (corners: readonly Level[]): number => depthIn(corners, start[0], start[1]);
  const geofence = outer.map(toCorners).sort((a, b) => depth(b) - depth(a))[0];
  const exclusions = zones
    .filter(({ isInclusion }) => !isInclusion)
    .flatMap((zone) => outline(zone, margin).filter((path) => Clipper.Orientation(path)));
  const noFlyZones = [...(planner.noFlyZones ?? []), ...[...holes, ...exclusions].map(toCorners)];
  const fenced = { ...settings, planner: { ...planner, geofence, noFlyZones } };
  const known = findContradictions(settings);
  const excess = findContradictions(fenced).find((sentence) => !known.includes(sentence));
  if (excess) throw new InputError(`the fence is too intricate: with it, ${excess}`);
  return fenced;
}

/** The zone as polygons, moved by the margin and by every approximation towards the side where the vehicle may be. */
function outline(zone: Zone, margin: number): ClipperLib.Paths {
  const growth = (zone.isInclusion ? -1 : 1) * (margin + (zone.gap ?? 0) + ROUNDING);
  if ("radius" in zone) return circle(zone.centre, zone.radius + growth, zone.isInclusion);
  // Both autopilots read a polygon that crosses itself by the even-odd rule.
  const simple = Clipper.SimplifyPolygon(toPath(zone.corners), PolyFillType.pftEvenOdd);
  const offset = new ClipperOffset();
  const moved: ClipperLib.Paths = [];
  offset.AddPaths(simple, JoinType.jtMiter, EndType.etClosedPolygon);
  offset.Execute(moved, growth * SCALE);
  return moved;
}

function circle([east, north]: Level, radius: number, isInscribed: boolean): ClipperLib.Paths {
  if (radius <= 0) return [];
  const needed = Math.ceil(Math.PI * Math.sqrt(radius / (2 * SAG)));
  const count = clamp(needed, CIRCLE_CORNERS.fewest, CIRCLE_CORNERS.most);
  const reach = isInscribed ? radius : radius / Math.cos(Math.PI / count);
  const corners = Array.from({ length: count }, (_, index): Level => {
    const angle = (2 * Math.PI * index) / count;
    return [east + reach * Math.cos(angle), north + reach * Math.sin(angle)];
  });
  return [toPath(corners)];
}

function intersect(one: ClipperLib.Paths, other: ClipperLib.Paths): ClipperLib.Paths {
  const clipper = new Clipper();
  const common: ClipperLib.Paths = [];
  clipper.AddPaths(one, PolyType.ptSubject, true);
  clipper.AddPaths(other, PolyType.ptClip, true);
  clipper.Execute(ClipType.ctIntersection, common, PolyFillType.pftEvenOdd, PolyFillType.pftEvenOdd);
  return common;
}

/** The distance to the polygon's edge: positive inside. */
function depthIn(corners: readonly Level[], east: number, north: number): number {
  let [nearest, isInside] = [Infinity, false];
  let [x0, y0] = corners[corners.length - 1];
  for (const [x1, y1] of corners) {
    const [dx, dy] = [x1 - x0, y1 - y0];
    const share = clamp(((east - x0) * dx + (north - y0) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
    nearest = Math.min(nearest, Math.hypot(x0 + share * dx - east, y0 + share * dy - north));
    if (y0 > north !== y1 > north && east < x0 + ((north - y0) / dy) * dx) isInside = !isInside;
    [x0, y0] = [x1, y1];
  }
  return isInside ? nearest : -nearest;
}

function toPath(corners: readonly Level[]): ClipperLib.Path {
  return corners.map(([east, north]) => ({ X: Math.round(east * SCALE), Y: Math.round(north * SCALE) }));
}

function toCorners(path: ClipperLib.Path): Level[] {
  return path.map(({ X, Y }) => [X / SCALE, Y / SCALE]);
}
