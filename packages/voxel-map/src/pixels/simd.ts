import { BINARY } from "./compiled.ts";
import { singleUpTo, type AxisRays, type DepthImage, type PixelKernels, type Smoothness } from "./kernels.ts";

type Exports = Record<keyof PixelKernels, (...args: number[]) => number> & {
  readonly memory: WebAssembly.Memory;
};

const PAGE = 65_536;
/** The module's own tables lie below this address, and the rays of the three axes at it. */
const AXES = 4096;
const AXIS_BYTES = 20;
const ROWS = AXES + 64;
/** A kernel reads and writes whole vectors, so up to this many bytes past an array's end. */
const SLACK = 32;

/** Runs assembly/kernels.ts on a copy of the image. Its memory holds the axes, two working rows, the image, and then the results. */
export class SimdKernels implements PixelKernels {
  /** Throws where WebAssembly or its SIMD is missing or forbidden. */
  private readonly wasm: Exports = new WebAssembly.Instance(new WebAssembly.Module(BINARY))
    .exports as Exports;

  placesOf(image: DepthImage, range: number, axes: readonly AxisRays[]): Int32Array {
    const { depth, results } = this.load(image);
    const { buffer } = this.wasm.memory;
    axes.forEach(({ eye, ray, perColumn, perRow }, axis) => {
      const at = AXES + AXIS_BYTES * axis;
      // The eye's whole part is added as an integer, so precision does not depend on where it is.
      new Float32Array(buffer, at, 4).set([ray, perColumn, perRow, eye - Math.floor(eye)]);
      new Int32Array(buffer, at, 5)[4] = Math.floor(eye);
    });
    const end = this.wasm.placesOf(depth, image.width, image.height, singleUpTo(range), AXES, ROWS, results);
    return new Int32Array(buffer, results, end);
  }

  nearestInTiles(image: DepthImage, tile: number): Int32Array {
    const { depth, results } = this.load(image);
    const count = this.wasm.nearestInTiles(depth, image.width, image.height, tile, ROWS, results);
    return new Int32Array(this.wasm.memory.buffer, results, count);
  }

  sift(image: DepthImage, range: number, smoothness: Smoothness, returns: Float32Array): Int32Array {
    const { near, constant, linear, quadratic } = smoothness;
    const { depth, results } = this.load(image);
    const { buffer } = this.wasm.memory;
    const rough = results + image.depth.byteLength + SLACK;
    const limits = [near, singleUpTo(range), constant, linear, quadratic];
    const count = this.wasm.sift(depth, image.width, image.height, ...limits, results, rough);
    returns.set(new Float32Array(buffer, results, image.depth.length));
    return new Int32Array(buffer, rough, count);
  }

  /** Returns the addresses of the copy, and of room for two numbers for each pixel. */
  private load({ depth: pixels, width }: DepthImage): { depth: number; results: number } {
    const { memory } = this.wasm;
    const depth = ROWS + 8 * width + SLACK;
    const results = depth + pixels.byteLength + SLACK;
    const missing = results + 2 * (pixels.byteLength + SLACK) - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE));
    new Float32Array(memory.buffer, depth, pixels.length).set(pixels);
    return { depth, results };
  }
}
