import { composePoses, type Pose } from "@goshawk/geometry";
import { ALWAYS, type FrameTree } from "./frame-tree.ts";
import type { Reading } from "./reading.ts";

/** Body axes (x forward, z up) within an optical frame (z forward, y down). */
const BODY_IN_OPTICAL: Pose = { position: [0, 0, 0], orientation: [0.5, -0.5, 0.5, 0.5] };

/** The pose of a reading's own axes, which have x forward and z up, given that of its frame. */
export function upright(frame: Pose, reading: Reading): Pose {
  // An image's frame is optical by convention, but Gazebo stamps its images with the camera's link.
  const isOptical =
    reading.kind === "cloud" ? reading.wasOptical === true : !/(?<!optical_)link$/.test(reading.frameId);
  return isOptical ? composePoses(frame, BODY_IN_OPTICAL) : frame;
}

/** The sensor on the body, if static transforms alone tie the two. */
export function staticMount(tf: FrameTree, body: string, reading: Reading): Pose | undefined {
  const frame = tf.lookUp(body, reading.frameId, ALWAYS);
  return frame && upright(frame, reading);
}
