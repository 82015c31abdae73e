// What Foxglove and Lichtblick draw. Our reader uses none of it.
import { scriptedMotion, type DepthFrame, type Pose, type Script, type SensorFrame } from "@goshawk/geometry";
import * as schemas from "@foxglove/schemas/jsonschema.js";
import { actorFrame, goalScene, moverScene, replanScene, worldPoints, worldScene } from "./foxglove-scene.ts";
import { poseOf, timestampOf, UPRIGHT, xyz, type Timestamp } from "./foxglove-values.ts";
import type { McapMessage, Topic } from "./mcap-encoder.ts";
import type { LogRecord, RecordOf } from "./records.ts";
import { base64 } from "./stored.ts";

const TRANSFORM = topic("/tf", schemas.FrameTransform);
const POSE = topic("/vehicle/pose", schemas.PoseInFrame);
const SETPOINT = topic("/setpoint/pose", schemas.PoseInFrame);
const ADDED = topic("/map/added", schemas.PointCloud);
const REMOVED = topic("/map/removed", schemas.PointCloud);
const PLAN = topic("/plan", schemas.SceneUpdate);
const MOVERS = topic("/movers", schemas.SceneUpdate);
const GOAL = topic("/goal", schemas.SceneUpdate);
const WORLD = topic("/world", schemas.SceneUpdate);
const WORLD_POINTS = topic("/world/points", schemas.PointCloud);
const EVENTS = topic("/events", schemas.Log);
const DEPTH = topic("/camera/depth", schemas.RawImage);
const CALIBRATION = topic("/camera/calibration", schemas.CameraCalibration);
const POINTS = topic("/camera/points", schemas.PointCloud);

const LOG_LEVEL = { info: 2, warning: 3, error: 4 } as const;
const FLOAT32 = 7;
const XYZ_FIELDS = ["x", "y", "z"].map((name, axis) => ({ name, offset: 4 * axis, type: FLOAT32 }));
/** z forward, x right and y down, within a frame that has x forward, y left and z up. */
const OPTICAL: Pose = { position: [0, 0, 0], orientation: [-0.5, 0.5, -0.5, 0.5] };

export function foxgloveMessages(record: LogRecord | SensorFrame, logTime: bigint): McapMessage[] {
  const timestamp = timestampOf(logTime);
  switch (record.kind) {
    case "vehicle":
      return [transform(timestamp, "world", "body", record), poseInWorld(POSE, timestamp, record)];
    case "setpoint": {
      const orientation = [0, 0, Math.sin(record.yaw / 2), Math.cos(record.yaw / 2)] as const;
      return [poseInWorld(SETPOINT, timestamp, { position: record.position, orientation })];
    }
    case "fusion":
      return mapChange(timestamp, record.change);
    case "replan":
      return [[PLAN, replanScene(timestamp, record.report)]];
    case "movers":
      return [[MOVERS, moverScene(timestamp, record.movers)]];
    case "goal":
      return [[GOAL, goalScene(timestamp, record.position)]];
    case "world":
      return world(timestamp, record);
    case "depth":
      return [transform(timestamp, "world", "camera", record.pose), ...depthImage(timestamp, record)];
    case "cloud":
      return [
        transform(timestamp, "world", "camera", record.pose),
        [POINTS, pointCloud(timestamp, "camera", UPRIGHT, record.points)],
      ];
    case "status":
      return [event(timestamp, "info", "navigator", `${record.status.phase}: ${record.status.reason}`)];
    case "warning":
      return [event(timestamp, "warning", "navigator", record.message)];
    case "reset":
      return [event(timestamp, "info", "navigator", "The map starts again from empty.")];
    case "text":
      return [event(timestamp, record.level, "flight", record.message)];
    case "outcome":
      return [event(timestamp, "info", "outcome", `${record.outcome}: ${record.reason}`)];
  }
}

/** Seconds between the actors' transforms. */
const ACTOR_PERIOD = 0.2;

/** Moves the frames that the true world's actors are drawn in, as the flight's time passes. */
export class ActorFrames {
  private scripts: readonly Script[] = [];
  private due = -Infinity;

  messagesAt(record: LogRecord | SensorFrame, logTime: bigint): McapMessage[] {
    if (record.kind === "world") this.scripts = record.scripts ?? [];
    else if (record.kind !== "vehicle" || record.time < this.due) return [];
    this.due = record.time + ACTOR_PERIOD;
    return this.scripts.map((script, actor) =>
      transform(timestampOf(logTime), "world", actorFrame(actor), scriptedMotion(script, record.time)),
    );
  }
}

function topic(name: string, schema: { readonly title: string }): Topic {
  return { name, schemaName: schema.title, jsonSchema: () => schema };
}

function transform(timestamp: Timestamp, parent: string, child: string, pose: Pose): McapMessage {
  const translation = xyz(pose.position);
  const rotation = poseOf(pose).orientation;
  return [TRANSFORM, { timestamp, parent_frame_id: parent, child_frame_id: child, translation, rotation }];
}

function poseInWorld(channel: Topic, timestamp: Timestamp, pose: Pose): McapMessage {
  return [channel, { timestamp, frame_id: "world", pose: poseOf(pose) }];
}

function event(
  timestamp: Timestamp,
  level: keyof typeof LOG_LEVEL,
  name: string,
  message: string,
): McapMessage {
  return [EVENTS, { timestamp, level: LOG_LEVEL[level], message, name, file: "", line: 0 }];
}

function pointCloud(timestamp: Timestamp, frame: string, pose: Pose, points: Float32Array): object {
  const data = base64(points);
  return { timestamp, frame_id: frame, pose: poseOf(pose), point_stride: 12, fields: XYZ_FIELDS, data };
}

function world(timestamp: Timestamp, { shapes }: RecordOf<"world">): McapMessage[] {
  const messages: McapMessage[] = [[WORLD, worldScene(timestamp, shapes)]];
  const cloud = worldPoints(shapes);
  if (cloud) messages.push([WORLD_POINTS, pointCloud(timestamp, "world", cloud.pose, cloud.points)]);
  return messages;
}

/** Voxel centres relative to the map's corner, as single precision cannot hold distant places. */
function mapChange(timestamp: Timestamp, change: RecordOf<"fusion">["change"]): McapMessage[] {
  const pose = { ...UPRIGHT, position: change.min };
  const cloud = (channel: Topic, voxels: Int32Array): McapMessage[] => {
    if (voxels.length === 0) return [];
    const centres = new Float32Array(voxels.length);
    for (let i = 0; i < voxels.length; i++) centres[i] = (voxels[i] + 0.5) * change.voxel - change.min[i % 3];
    return [[channel, pointCloud(timestamp, "world", pose, centres)]];
  };
  return [...cloud(ADDED, change.added), ...cloud(REMOVED, change.removed)];
}

function depthImage(timestamp: Timestamp, frame: DepthFrame): McapMessage[] {
  const { width, height, fx, fy, cx, cy } = frame.intrinsics;
  const shared = { timestamp, frame_id: "camera_optical", width, height };
  const K = [fx, 0, cx, 0, fy, cy, 0, 0, 1];
  const R = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const P = [fx, 0, cx, 0, 0, fy, cy, 0, 0, 0, 1, 0];
  return [
    transform(timestamp, "camera", "camera_optical", OPTICAL),
    [CALIBRATION, { ...shared, distortion_model: "plumb_bob", D: [0, 0, 0, 0, 0], K, R, P }],
    [DEPTH, { ...shared, encoding: "32FC1", step: 4 * width, data: base64(frame.depth) }],
  ];
}
