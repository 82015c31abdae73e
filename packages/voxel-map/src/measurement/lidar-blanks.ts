import type { RangeImage, Region } from "../projection/range-image.ts";

/** A lidar's blank is empty, unless it is only the gap between two beams: then it is as empty as the shorter of them. */
export function fillLidarBlanks(
  image: RangeImage,
  { firstU, endU, firstV, endV }: Region,
  gap: number,
): void {
  const { width, height, returns, clear } = image;
  const reach = Math.ceil(gap / image.pixelAngle - 1e-9);
  for (let v = firstV; v < endV; v++) {
    for (let u = firstU; u < endU; u++) {
      if (!Number.isNaN(clear[v * width + u])) continue;
      let nearest = Infinity;
      for (let row = Math.max(v - reach, 0); row <= Math.min(v + reach, height - 1); row++) {
        for (let column = u - reach; column <= u + reach; column++) {
          const range =
            returns[row * width + (column < 0 ? column + width : column < width ? column : column - width)];
          if (range < nearest) nearest = range;
        }
      }
      clear[v * width + u] = nearest;
    }
  }
}
