import { add, dot, scale, subtract, type Vec3 } from "@goshawk/geometry";
import type { Solid } from "../scene.ts";
import type { ShapeOf } from "../shapes.ts";
import type { Canvas } from "./canvas.ts";

/** A face whose plane passes nearer to the eye than this many metres is seen edge on, and covers nothing. */
export const EDGE_ON = 1e-7;

/** The face being drawn: one corner as an offset from the eye, then the two edges that leave it. */
const face = new Float64Array(9);

export function drawPlane(canvas: Canvas, { point, normal }: ShapeOf<"plane">): void {
  const { eye, forward, range } = canvas.view;
  const offset = dot(subtract(point, [eye[0], eye[1], eye[2]]), normal);
  if (Math.abs(offset) < EDGE_ON) return;
  const [x, y, z] = scale(normal, 1 / offset);
  canvas.select();
  canvas.keep(x - forward[0] / range, y - forward[1] / range, z - forward[2] / range);
  canvas.fillPlane(x, y, z);
}

export function drawTriangle(canvas: Canvas, triangles: Float64Array, at: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const corner = triangles[at + axis];
    face[axis] = corner - canvas.view.eye[axis];
    face[3 + axis] = triangles[at + 3 + axis] - corner;
    face[6 + axis] = triangles[at + 6 + axis] - corner;
  }
  drawFace(canvas, "triangle");
}

/** `centre` is the box's offset from the eye. */
export function drawBox(canvas: Canvas, { axes, half }: Solid, centre: Vec3): void {
  const eye = axes.map((axis) => -dot(centre, axis));
  const isInside = eye.every((along, axis) => Math.abs(along) < half[axis]);
  const arms = axes.map((axis, i) => scale(axis, half[i]));
  for (let axis = 0; axis < 3; axis++) {
    const across = arms[(axis + 1) % 3];
    const up = arms[(axis + 2) % 3];
    for (const side of [-1, 1]) {
      if (!isInside && side * eye[axis] < half[axis]) continue;
      face.set(subtract(add(centre, scale(arms[axis], side)), add(across, up)));
      face.set(scale(across, 2), 3);
      face.set(scale(up, 2), 6);
      drawFace(canvas, "parallelogram");
    }
  }
}

/** Draws the axis-aligned box whose low and high corner start at `at`. */
export function drawAlignedBox(canvas: Canvas, boxes: Float64Array, at: number): void {
  const { eye, nearest } = canvas.view;
  const isInside =
    nearest === Infinity && eye.every((value, i) => boxes[at + i] < value && value < boxes[at + 3 + i]);
  for (let side = 0; side < 6; side++) {
    const axis = side % 3;
    const offset = boxes[at + side] - eye[axis];
    if (!isInside && (side < 3 ? offset < 0 : offset > 0)) continue;
    for (let i = 0; i < 3; i++) {
      const size = boxes[at + 3 + i] - boxes[at + i];
      face[i] = i === axis ? offset : boxes[at + i] - eye[i];
      face[3 + i] = i === (axis + 1) % 3 ? size : 0;
      face[6 + i] = i === (axis + 2) % 3 ? size : 0;
    }
    drawFace(canvas, "parallelogram");
  }
}

/**
 * With corner p and edges a and b, the ray w·(p + s·a + t·b) has products w, w·s and w·t with a × b, b × p
 * and p × a, over their common volume. So the outline is linear in the image, even where it passes behind the eye.
 */
function drawFace(canvas: Canvas, outline: "triangle" | "parallelogram"): void {
  const px = face[0],
    py = face[1],
    pz = face[2];
  const ax = face[3],
    ay = face[4],
    az = face[5];
  const bx = face[6],
    by = face[7],
    bz = face[8];
  const nx = ay * bz - az * by,
    ny = az * bx - ax * bz,
    nz = ax * by - ay * bx;
  const volume = nx * px + ny * py + nz * pz;
  if (Math.abs(volume) <= EDGE_ON * (Math.abs(nx) + Math.abs(ny) + Math.abs(nz) + EDGE_ON)) return;
  const gain = 1 / volume;
  const wx = gain * nx,
    wy = gain * ny,
    wz = gain * nz;
  const sx = gain * (by * pz - bz * py),
    sy = gain * (bz * px - bx * pz),
    sz = gain * (bx * py - by * px);
  const tx = gain * (py * az - pz * ay),
    ty = gain * (pz * ax - px * az),
    tz = gain * (px * ay - py * ax);
  canvas.select();
  if (!canvas.keep(sx, sy, sz) || !canvas.keep(tx, ty, tz)) return;
  const isSeen =
    outline === "triangle"
      ? canvas.keep(wx - sx - tx, wy - sy - ty, wz - sz - tz)
      : canvas.keep(wx - sx, wy - sy, wz - sz) && canvas.keep(wx - tx, wy - ty, wz - tz);
  if (isSeen) canvas.fillPlane(wx, wy, wz);
}
