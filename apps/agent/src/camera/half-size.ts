import type { DepthFrame } from "@goshawk/geometry";

/** A quarter of the pixels, each the nearest return of four, which keeps thin obstacles. An odd last row or column counts too. */
export function halfSize(frame: DepthFrame): DepthFrame {
  const { width, height, fx, fy, cx, cy } = frame.intrinsics;
  const [columns, rows] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  const source = frame.depth;
  const depth = new Float32Array(columns * rows).fill(Infinity);
  for (let v = 0; v < height; v++) {
    const row = (v >> 1) * columns;
    for (let u = 0; u < width; u++) {
      const d = source[v * width + u];
      const at = row + (u >> 1);
      const kept = depth[at];
      const hasReturn = kept > 0 && kept < Infinity;
      // Without a return, a blocked pixel outweighs a blank, and a blank outweighs open space.
      if (d > 0 && d < Infinity ? !hasReturn || d < kept : d !== Infinity && !hasReturn && kept !== -Infinity)
        depth[at] = d;
    }
  }
  const intrinsics = {
    width: columns,
    height: rows,
    fx: fx / 2,
    fy: fy / 2,
    cx: (cx - 0.5) / 2,
    cy: (cy - 0.5) / 2,
  };
  return { ...frame, intrinsics, depth };
}
