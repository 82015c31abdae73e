import { add, cross, dot, norm, normalize, scale, subtract, type Vec3 } from "@goshawk/geometry";
import type { Solid } from "../scene.ts";
import { Ramp, type Canvas } from "./canvas.ts";
import { EDGE_ON } from "./flat.ts";

/**
 * A round solid as the eye sees it. A ray has the components p towards its centre or axis, q across and s along.
 * It meets the curved surface at the inverse depths (distance·p ± √(radius²·p² − power·(q² + s²))) / power,
 * where a cylinder lacks the term in s.
 */
interface Bearing {
  readonly towards: Vec3;
  readonly across: Vec3;
  readonly along: Vec3;
  readonly distance: number;
  readonly radius: number;
  /** distance² − radius²: negative when the eye is within the curved surface. */
  readonly power: number;
}

const ramps = [new Ramp(), new Ramp(), new Ramp()];

/** `centre` is the solid's offset from the eye, here and below. */
export function drawSphere(canvas: Canvas, { half }: Solid, centre: Vec3): void {
  const leastAligned: Vec3 = Math.abs(centre[0]) < Math.abs(centre[1]) ? [1, 0, 0] : [0, 1, 0];
  const along = normalize(cross(centre, leastAligned));
  const bearing = bearingOf(centre, norm(along) === 0 ? [0, 0, 1] : along, [1, 0, 0], half[0]);
  canvas.select();
  if (!keepTangents(canvas, bearing, bearing.across) || !keepTangents(canvas, bearing, bearing.along)) return;
  fillCurved(canvas, bearing, 1, 0, Infinity);
}

export function drawCylinder(canvas: Canvas, { axes, half }: Solid, centre: Vec3): void {
  const offset = add(scale(axes[0], dot(centre, axes[0])), scale(axes[1], dot(centre, axes[1])));
  const bearing = bearingOf(offset, axes[2], axes[0], half[0]);
  const middle = dot(centre, axes[2]);
  const isInside = bearing.power < 0 && Math.abs(middle) < half[2];
  canvas.select();
  if (!keepTangents(canvas, bearing, bearing.across)) return;
  if (bearing.power > 0 || isInside) fillCurved(canvas, bearing, 0, middle, half[2] + EDGE_ON);
  if (isInside || middle + half[2] < 0) fillCap(canvas, bearing, middle + half[2]);
  if (isInside || middle - half[2] > 0) fillCap(canvas, bearing, middle - half[2]);
}

function bearingOf(offset: Vec3, along: Vec3, otherwiseTowards: Vec3, radius: number): Bearing {
  const distance = norm(offset);
  const towards = distance === 0 ? otherwiseTowards : scale(offset, 1 / distance);
  const power = (distance - radius) * (distance + radius);
  return { towards, across: cross(along, towards), along, distance, radius, power };
}

/** Narrows the selection to the wedge between the two planes through the eye that touch the solid. */
function keepTangents(canvas: Canvas, { towards, radius, power }: Bearing, sideways: Vec3): boolean {
  if (power <= 0) return true;
  const middle = scale(towards, radius);
  const swing = scale(sideways, Math.sqrt(power));
  return canvas.keep(...add(middle, swing)) && canvas.keep(...subtract(middle, swing));
}

function rampsOf({ view }: Canvas, { towards, across, along }: Bearing): Ramp[] {
  ramps[0].set(view, ...towards);
  ramps[1].set(view, ...across);
  ramps[2].set(view, ...along);
  return ramps;
}

/** Draws the curved surface as far as it lies within `reach` of `middle` along the third direction. */
function fillCurved(canvas: Canvas, bearing: Bearing, roundness: 0 | 1, middle: number, reach: number): void {
  const { pixels, width, first, last } = canvas;
  const [towards, across, along] = rampsOf(canvas, bearing);
  const { distance, radius, power } = bearing;
  const gain = 1 / power;
  const rootGain = Math.abs(gain);
  const pStep = towards.perColumn;
  const qStep = across.perColumn;
  const sStep = along.perColumn;
  for (let v = canvas.top; v <= canvas.bottom; v++) {
    let p = towards.base + v * towards.perRow + first[v] * pStep;
    let q = across.base + v * across.perRow + first[v] * qStep;
    let s = along.base + v * along.perRow + first[v] * sStep;
    for (let at = v * width + first[v], end = v * width + last[v]; at <= end; at++) {
      const root = Math.sqrt(radius * radius * p * p - power * (q * q + roundness * s * s));
      const inverse = distance * gain * p + rootGain * root;
      if (inverse > pixels[at] && Math.abs(s - middle * inverse) < reach * inverse) pixels[at] = inverse;
      p += pStep;
      q += qStep;
      s += sStep;
    }
  }
}

/** Draws the disc that lies `height` from the eye along the axis. */
function fillCap(canvas: Canvas, bearing: Bearing, height: number): void {
  if (Math.abs(height) < EDGE_ON) return;
  const { pixels, width, first, last } = canvas;
  const [towards, across, along] = rampsOf(canvas, bearing);
  for (let v = canvas.top; v <= canvas.bottom; v++) {
    for (let u = first[v]; u <= last[v]; u++) {
      const inverse = (along.base + v * along.perRow + u * along.perColumn) / height;
      if (inverse <= pixels[v * width + u]) continue;
      const p = towards.base + v * towards.perRow + u * towards.perColumn - bearing.distance * inverse;
      const q = across.base + v * across.perRow + u * across.perColumn;
      if (p * p + q * q <= (bearing.radius * inverse) ** 2) pixels[v * width + u] = inverse;
    }
  }
}
