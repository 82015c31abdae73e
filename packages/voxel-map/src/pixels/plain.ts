import { singleUpTo, type AxisRays, type DepthImage, type PixelKernels, type Smoothness } from "./kernels.ts";

const { floor, fround } = Math;

/** For an engine without WebAssembly's SIMD. Each step is rounded as it is there, so both give the same map. */
export class PlainKernels implements PixelKernels {
  private list: Int32Array = new Int32Array(0);

  placesOf({ depth, width, height }: DepthImage, range: number, axes: readonly AxisRays[]): Int32Array {
    const places = this.listOf(2 * depth.length);
    const farthest = singleUpTo(range);
    const [alongX, alongY, alongZ] = axes;
    // One column more, for the left neighbour of the first.
    const plans = new Int32Array(width + 1).fill(-1);
    const heights = new Int32Array(width + 1);
    let end = 0;
    for (let v = 0, pixel = 0; v < height; v++) {
      for (let u = 0; u < width; u++, pixel++) {
        const d = depth[pixel];
        const planAbove = plans[u + 1];
        plans[u + 1] = -1;
        if (!(d > 0 && d <= farthest)) continue;
        const x = placeOn(alongX, u, v, d);
        const y = placeOn(alongY, u, v, d);
        const z = placeOn(alongZ, u, v, d);
        if (!(Math.min(x, y, z) >= 0 && Math.max(x, y, z) < 8192)) continue;
        const plan = x | (y << 16);
        if ((plan !== plans[u] || z !== heights[u]) && (plan !== planAbove || z !== heights[u + 1])) {
          places[end++] = plan;
          places[end++] = z;
        }
        plans[u + 1] = plan;
        heights[u + 1] = z;
      }
    }
    return places.subarray(0, end);
  }

  nearestInTiles({ depth, width, height }: DepthImage, tile: number): Int32Array {
    const pixels = this.listOf(depth.length);
    let count = 0;
    for (let top = 0; top < height; top += tile) {
      for (let left = 0; left < width; left += tile) {
        let least = Infinity;
        let nearest = -1;
        for (let v = top; v < top + tile && v < height; v++) {
          for (let u = left; u < left + tile && u < width; u++) {
            const d = depth[v * width + u];
            if (!(d > 0 && d < least)) continue;
            least = d;
            nearest = v * width + u;
          }
        }
        pixels[count++] = nearest;
      }
    }
    return pixels.subarray(0, count);
  }

  sift(
    { depth, width }: DepthImage,
    range: number,
    smoothness: Smoothness,
    returns: Float32Array,
  ): Int32Array {
    const { near, constant, linear, quadratic } = smoothness;
    const rough = this.listOf(depth.length);
    const farthest = singleUpTo(range);
    let count = 0;
    for (let pixel = 0; pixel < depth.length; pixel++) {
      const d = depth[pixel];
      returns[pixel] = d > 0 ? d : NaN;
      if (d === -Infinity) rough[count++] = pixel;
      if (!(d > 0 && d <= farthest)) continue;
      const slope = fround(fround(linear) + fround(fround(quadratic) * d));
      const step = fround(fround(constant) + fround(slope * d));
      const isSmooth =
        pixel >= width &&
        pixel % width > 0 &&
        d >= fround(near) &&
        Math.abs(fround(depth[pixel - 1] - d)) < step &&
        Math.abs(fround(depth[pixel - width] - d)) < step;
      if (!isSmooth) rough[count++] = pixel;
    }
    return rough.subarray(0, count);
  }

  private listOf(length: number): Int32Array {
    if (this.list.length < length) this.list = new Int32Array(length);
    return this.list;
  }
}

function placeOn({ eye, ray, perColumn, perRow }: AxisRays, u: number, v: number, depth: number): number {
  const ofRow = fround(fround(ray) + fround(v * fround(perRow)));
  const ofPixel = fround(ofRow + fround(u * fround(perColumn)));
  return floor(eye) + floor(fround(fround(eye - floor(eye)) + fround(ofPixel * depth)));
}
