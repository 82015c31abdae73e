import type { Cloud } from "@goshawk/collision";
import { predict, type Mover } from "@goshawk/tracker";

/** Between the points, m. */
const SPACING = 0.15;
const MOST_STEPS = 20;

/** A mover as if it stood still where it is at this time: points on the faces of its box. */
export function cloudOfMover(mover: Mover, time: number): Cloud {
  const [x, y, z] = mover.halfSize;
  const [along, across, up] = mover.halfSize.map((half) =>
    Math.min(Math.ceil((2 * half) / SPACING), MOST_STEPS),
  );
  const points: number[] = [];
  for (let i = 0; i <= along; i++) {
    for (let j = 0; j <= across; j++) {
      const isSide = i % along === 0 || j % across === 0;
      for (let k = 0; k <= up; k += isSide ? 1 : up)
        points.push(x * ((2 * i) / along - 1), y * ((2 * j) / across - 1), z * ((2 * k) / up - 1));
    }
  }
  return { time, origin: predict(mover, time).centre, points: Float32Array.from(points) };
}
