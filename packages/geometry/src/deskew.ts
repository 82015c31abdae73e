import { composePoses, invertPose, rotate, type Pose } from "./pose.ts";
import type { CloudFrame } from "./sensor.ts";

/** Poses taken across a sweep. Between two of them a point moves on a straight line. */
const KNOTS = 17;
const MATRIX = 12;

/**
 * A lidar sweep as if all of it had been taken from the frame's pose.
 * `offsets` holds each point's time in seconds after the frame's; `poseAt` gives the sensor's pose at any such time.
 * The points are written to `moved`, which may be the frame's own array.
 */
export function deskew(
  frame: CloudFrame,
  offsets: Float32Array,
  poseAt: (time: number) => Pose,
  moved: Float32Array = new Float32Array(frame.points.length),
): CloudFrame {
  const { points } = frame;
  if (3 * offsets.length !== points.length)
    throw new RangeError(`${points.length / 3} points cannot have ${offsets.length} times`);
  let [first, last] = [Infinity, -Infinity];
  for (const offset of offsets) {
    first = Math.min(first, offset);
    last = Math.max(last, offset);
  }
  if (offsets.length === 0) return frame;
  if (!Number.isFinite(first + last)) throw new RangeError("the time of each point must be finite");
  const step = (last - first) / (KNOTS - 1);
  const toFrame = invertPose(frame.pose);
  const motions = new Float64Array(MATRIX * KNOTS);
  for (let knot = 0; knot < KNOTS; knot++) {
    const { position, orientation } = composePoses(toFrame, poseAt(frame.time + first + knot * step));
    const columns = [
      rotate(orientation, [1, 0, 0]),
      rotate(orientation, [0, 1, 0]),
      rotate(orientation, [0, 0, 1]),
    ];
    motions.set([...columns.flat(), ...position], MATRIX * knot);
  }
  for (let n = 0; n < offsets.length; n++) {
    const along = step > 0 ? (offsets[n] - first) / step : 0;
    const knot = Math.min(Math.floor(along), KNOTS - 2);
    const x = points[3 * n];
    const y = points[3 * n + 1];
    const z = points[3 * n + 2];
    for (let axis = 0, a = MATRIX * knot, b = a + MATRIX; axis < 3; axis++, a++, b++) {
      const before = motions[a] * x + motions[a + 3] * y + motions[a + 6] * z + motions[a + 9];
      const after = motions[b] * x + motions[b + 3] * y + motions[b + 6] * z + motions[b + 9];
      moved[3 * n + axis] = before + (along - knot) * (after - before);
    }
  }
  return { ...frame, points: moved };
}
