import { perAxis, type Vec3 } from "@goshawk/geometry";
import type { Box } from "./box.ts";

/** A box that is turned about the vertical only. */
export interface UprightBox {
  readonly centre: Vec3;
  readonly yaw: number;
  readonly halfSize: Vec3;
}

/** What a tracker tells the map about a frame. */
export interface MovingParts {
  /** The frame's returns in these are a mover's, and mark nothing. */
  readonly bodies: readonly UprightBox[];
  /** Here a mover was mapped before it was known to move. */
  readonly trails: readonly UprightBox[];
}

/** Tells whether a point lies in any of some boxes, each grown by a margin. Points are offsets from `origin`. */
export class BoxTest {
  /** For each box its centre, the cosine and sine of its yaw, and its half sizes. */
  private readonly boxes: Float64Array;

  constructor(boxes: readonly UprightBox[], origin: Vec3, margin: number = 0) {
    this.boxes = Float64Array.from(
      boxes.flatMap(({ centre, yaw, halfSize }) => [
        ...centre.map((value, axis) => value - origin[axis]),
        Math.cos(yaw),
        Math.sin(yaw),
        ...halfSize.map((half) => half + margin),
      ]),
    );
  }

  holds(x: number, y: number, z: number): boolean {
    const { boxes } = this;
    for (let at = 0; at < boxes.length; at += 8) {
      const dx = x - boxes[at];
      const dy = y - boxes[at + 1];
      if (
        Math.abs(boxes[at + 3] * dy - boxes[at + 4] * dx) <= boxes[at + 6] &&
        Math.abs(boxes[at + 3] * dx + boxes[at + 4] * dy) <= boxes[at + 5] &&
        Math.abs(z - boxes[at + 2]) <= boxes[at + 7]
      )
        return true;
    }
    return false;
  }
}

/** The cells around a box, with one to spare. */
export function cellsAround({ centre, yaw, halfSize: [x, y, z] }: UprightBox, voxel: number): Box {
  const [cos, sin] = [Math.abs(Math.cos(yaw)), Math.abs(Math.sin(yaw))];
  const reach = [cos * x + sin * y, sin * x + cos * y, z];
  return {
    min: perAxis((axis) => Math.floor((centre[axis] - reach[axis]) / voxel) - 1),
    max: perAxis((axis) => Math.floor((centre[axis] + reach[axis]) / voxel) + 2),
  };
}
