import type { PixelKernels } from "./kernels.ts";
import { PlainKernels } from "./plain.ts";
import { SimdKernels } from "./simd.ts";

let shared: PixelKernels | undefined;

/** One for each thread, so that a frame is copied into the same memory every time. */
export function fastestKernels(): PixelKernels {
  try {
    return (shared ??= new SimdKernels());
  } catch {
    // An old processor, or a page whose policy forbids WebAssembly.
    return (shared = new PlainKernels());
  }
}
