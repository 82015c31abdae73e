import type { DepthFrame } from "@goshawk/geometry";
import type { Findings, Setup } from "../findings.ts";
import { framesOf, RANGE } from "../frames.ts";
import { mediansOf, runOurs } from "../mapper-runs.ts";

const STRIDES: readonly number[] = [2, 1];

export function benchResolution({ forests }: Setup): Findings {
  const views = forests.map(framesOf);
  const runs = STRIDES.map((stride) => {
    const thinned = views.map((frames) => frames.map((frame) => everyNthPixel(frame, stride)));
    const { width, height } = thinned[0][0].intrinsics;
    const ms = mediansOf(thinned.map((frames) => runOurs(frames, { range: RANGE }).ms)).later;
    return { name: `${width} × ${height}`, ms, nsPerPixel: (1e6 * ms) / (width * height) };
  });
  return {
    raw: { runs },
    table: {
      title: "A frame of four times the pixels",
      head: ["Measure", ...runs.map(({ name }) => name)],
      rows: [
        ["Fusion, ms", ...runs.map(({ ms }) => ms)],
        ["For each pixel, ns", ...runs.map(({ nsPerPixel }) => nsPerPixel)],
      ],
    },
  };
}

function everyNthPixel(frame: DepthFrame, n: number): DepthFrame {
  const { width, height, fx, fy, cx, cy } = frame.intrinsics;
  const intrinsics = { width: width / n, height: height / n, fx: fx / n, fy: fy / n, cx: cx / n, cy: cy / n };
  const depth = Float32Array.from(
    { length: intrinsics.width * intrinsics.height },
    (_, pixel) =>
      frame.depth[n * (Math.floor(pixel / intrinsics.width) * width + (pixel % intrinsics.width))],
  );
  return { ...frame, intrinsics, depth };
}
