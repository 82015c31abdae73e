import type { Pose, Quaternion, Vec3 } from "@goshawk/geometry";
import { z } from "zod";
import { deserialize, frameName, headerSchema, ODOMETRY, POSE, TRANSFORMS, type RawMessage } from "./wire.ts";

export interface Goal {
  readonly time: number;
  readonly frameId: string;
  readonly position: Vec3;
  /** z is exactly 0, as from RViz's 2-D tool: the goal says nothing about height. */
  readonly planar: boolean;
}

/** Where frame `child` was in frame `frameId`. */
export interface Transform {
  readonly time: number;
  readonly frameId: string;
  readonly child: string;
  readonly pose: Pose;
}

const pointSchema = z
  .object({ x: z.number(), y: z.number(), z: z.number() })
  .transform((point): Vec3 => [point.x, point.y, point.z]);

const rotationSchema = z
  .object({ x: z.number(), y: z.number(), z: z.number(), w: z.number() })
  .transform((q) => ({ ...q, length: Math.hypot(q.x, q.y, q.z, q.w) }))
  .refine((q) => Math.abs(q.length - 1) < 0.1, "not a unit quaternion")
  .transform((q): Quaternion => [q.x / q.length, q.y / q.length, q.z / q.length, q.w / q.length]);

const poseSchema = z.object({ position: pointSchema, orientation: rotationSchema });
const goalSchema = z.object({ header: headerSchema, pose: z.object({ position: pointSchema }) });
const poseStampedSchema = z.object({ header: headerSchema, pose: poseSchema });
const odometrySchema = z.object({
  header: headerSchema,
  child_frame_id: z.string(),
  pose: z.object({ pose: poseSchema }),
});
const transformsSchema = z.object({
  transforms: z.array(
    z.object({
      header: headerSchema,
      child_frame_id: z.string(),
      transform: z.object({ translation: pointSchema, rotation: rotationSchema }),
    }),
  ),
});

export const BODY_FRAME = "base_link";

export function decodeGoal(message: RawMessage): Goal {
  const { header, pose } = deserialize(message, POSE, goalSchema);
  return { ...header, position: pose.position, planar: pose.position[2] === 0 };
}

/** The vehicle's pose, from Odometry or PoseStamped. */
export function decodeBodyPose(message: RawMessage): Transform {
  if (message.topic.type === ODOMETRY) {
    const { header, child_frame_id, pose } = deserialize(message, ODOMETRY, odometrySchema);
    return { ...header, child: frameName(child_frame_id) || BODY_FRAME, pose: pose.pose };
  }
  const { header, pose } = deserialize(message, POSE, poseStampedSchema);
  return { ...header, child: BODY_FRAME, pose };
}

export function decodeTransforms(message: RawMessage): Transform[] {
  const { transforms } = deserialize(message, TRANSFORMS, transformsSchema);
  return transforms.map(({ header, child_frame_id, transform }) => ({
    ...header,
    child: frameName(child_frame_id),
    pose: { position: transform.translation, orientation: transform.rotation },
  }));
}
