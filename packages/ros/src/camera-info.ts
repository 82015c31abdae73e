import type { Intrinsics } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { CAMERA_INFO, deserialize, type RawMessage } from "./wire.ts";

const matrix = z.custom<ArrayLike<number>>().optional();

const cameraInfoSchema = z.object({
  width: z.number(),
  height: z.number(),
  // ROS 1 writes the matrices' names in capitals.
  K: matrix,
  P: matrix,
  k: matrix,
  p: matrix,
  binning_x: z.number(),
  binning_y: z.number(),
  roi: z.object({ x_offset: z.number(), y_offset: z.number(), width: z.number(), height: z.number() }),
});

/** The intrinsics of the image as it is delivered: rectified, cropped, then binned. */
export function decodeCameraInfo(message: RawMessage): Intrinsics {
  const info = deserialize(message, CAMERA_INFO, cameraInfoSchema);
  const [k, p] = [info.K ?? info.k ?? [], info.P ?? info.p ?? []];
  const [fx, cx, fy, cy] = p[0] === 0 ? [k[0], k[2], k[4], k[5]] : [p[0], p[2], p[5], p[6]];
  if (!(fx > 0 && fy > 0 && Number.isFinite(fx + fy + cx + cy))) {
    throw new InputError(`the camera is not calibrated (fx ${fx}, fy ${fy}, cx ${cx}, cy ${cy})`);
  }
  const [binX, binY] = [info.binning_x || 1, info.binning_y || 1];
  return {
    width: Math.floor((info.roi.width || info.width) / binX),
    height: Math.floor((info.roi.height || info.height) / binY),
    fx: fx / binX,
    fy: fy / binY,
    // A binned pixel's centre is the middle of the pixels that it covers.
    cx: (cx - info.roi.x_offset - (binX - 1) / 2) / binX,
    cy: (cy - info.roi.y_offset - (binY - 1) / 2) / binY,
  };
}
