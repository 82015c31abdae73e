import type { Unposed } from "./frame-pool.ts";
import { applyMask, type Mask } from "./mask.ts";
import { pinOwnReturns, type OwnSpace } from "./sweep.ts";
import { Thinner } from "./thinning.ts";

/** What is the vehicle's own in a frame. */
export interface Screen extends OwnSpace {
  readonly mask?: Mask;
}

const thinner = new Thinner();

/** All that is done to a frame before it needs a pose. It may change the frame's own arrays. */
export function screened<T extends Unposed>(frame: T, screen: Screen): T {
  if (screen.mask) applyMask(screen.mask, frame);
  if (frame.kind === "depth") return frame;
  const { points, offsets } = thinner.thin(frame);
  if (offsets) pinOwnReturns(points, offsets, screen);
  return { ...frame, points, offsets };
}
