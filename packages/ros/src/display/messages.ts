// Each message has the fields of both ROS 1 and ROS 2, from Humble on.
import { add, norm, scale, type Path, type Pose, type Vec3 } from "@goshawk/geometry";
import { IDENTITY } from "../frame-tree.ts";
import { FLOAT32 } from "../point-field.ts";

export const PATH = "nav_msgs/Path";
export const MARKERS = "visualization_msgs/MarkerArray";
export const DIAGNOSTICS = "diagnostic_msgs/DiagnosticArray";

export interface MovingBox {
  readonly id: number;
  readonly position: Vec3;
  readonly velocity: Vec3;
  readonly halfSize: Vec3;
  readonly orientation?: Pose["orientation"];
}

export interface DisplayStatus {
  readonly level: "ok" | "warning" | "error";
  readonly message: string;
  readonly values: Readonly<Record<string, string>>;
}

export interface Landmarks {
  readonly vehicle?: Vec3;
  readonly radius: number;
  readonly goal?: Vec3;
  /** Written above the vehicle. */
  readonly status: DisplayStatus;
}

const LEVELS = { ok: 0, warning: 1, error: 2 };
const SHAPE = { arrow: 0, cube: 1, sphere: 2, text: 9 };
const ACTION = { add: 0, deleteAll: 3 };
const COLOUR = {
  ok: { r: 1, g: 1, b: 1, a: 1 },
  warning: { r: 1, g: 0.8, b: 0.35, a: 1 },
  error: { r: 1, g: 0.3, b: 0.35, a: 1 },
  vehicle: { r: 0.6, g: 0.75, b: 1, a: 0.5 },
  goal: { r: 0.3, g: 0.9, b: 0.5, a: 1 },
  mover: { r: 1, g: 0.5, b: 0.2, a: 0.7 },
};
/** A marker goes when its publisher has. */
const LIFETIME = { sec: 2, nsec: 0 };
/** An arrow ends where its mover will be after this long, s. */
const ARROW_TIME = 1;

export function poseMessage(header: object, pose: Pose): object {
  return { header, pose: poseOf(pose) };
}

export function pathMessage(header: object, path: Path): object {
  return { header, poses: path.map((position) => poseMessage(header, { ...IDENTITY, position })) };
}

export function pointsMessage(header: object, points: Float32Array): object {
  return {
    header,
    width: points.length / 3,
    height: 1,
    fields: ["x", "y", "z"].map((name, index) => ({ name, offset: 4 * index, datatype: FLOAT32, count: 1 })),
    is_bigendian: false,
    point_step: 12,
    row_step: points.byteLength,
    data: new Uint8Array(points.buffer, points.byteOffset, points.byteLength),
    is_dense: true,
  };
}

export function statusMessage(header: object, { level, message, values }: DisplayStatus): object {
  const pairs = Object.entries(values).map(([key, value]) => ({ key, value }));
  return {
    header,
    status: [{ level: LEVELS[level], name: "goshawk", message, hardware_id: "", values: pairs }],
  };
}

export function moversMessage(header: object, movers: readonly MovingBox[]): object {
  const drawn = movers.flatMap(({ id, position, velocity, halfSize, orientation = IDENTITY.orientation }) => {
    const shared = { id, color: COLOUR.mover };
    const box = {
      ns: "box",
      type: SHAPE.cube,
      pose: poseOf({ position, orientation }),
      scale: xyz(scale(halfSize, 2)),
    };
    const points = [position, add(position, scale(velocity, ARROW_TIME))].map(xyz);
    const arrow = { ns: "velocity", type: SHAPE.arrow, points, scale: xyz([0.06, 0.15, 0]) };
    return (norm(velocity) > 0 ? [box, arrow] : [box]).map((shape) => ({ ...shared, ...shape }));
  });
  return markers(header, drawn);
}

export function landmarksMessage(header: object, { vehicle, radius, goal, status }: Landmarks): object {
  const shape = (ns: string, type: number, position: Vec3, size: number, color: object): object => ({
    ...{ ns, type, color },
    pose: poseOf({ ...IDENTITY, position }),
    scale: xyz([size, size, size]),
  });
  const drawn = goal ? [shape("goal", SHAPE.sphere, goal, 0.4, COLOUR.goal)] : [];
  if (vehicle) {
    const label = shape("status", SHAPE.text, add(vehicle, [0, 0, radius + 0.5]), 0.3, COLOUR[status.level]);
    drawn.push(shape("vehicle", SHAPE.sphere, vehicle, 2 * radius, COLOUR.vehicle), {
      ...label,
      text: status.message,
    });
  }
  return markers(header, drawn);
}

/** They replace all earlier ones, so that a lost message leaves nothing behind. */
function markers(header: object, drawn: readonly object[]): object {
  const blank = {
    ...{
      header,
      ns: "",
      id: 0,
      type: SHAPE.arrow,
      action: ACTION.add,
      lifetime: LIFETIME,
      frame_locked: false,
    },
    ...{ pose: poseOf(IDENTITY), scale: xyz([1, 1, 1]), color: COLOUR.ok, points: [], colors: [], text: "" },
    ...{ mesh_resource: "", mesh_use_embedded_materials: false, mesh_file: { filename: "", data: [] } },
    ...{ texture_resource: "", texture: { header, format: "", data: [] }, uv_coordinates: [] },
  };
  return { markers: [{ action: ACTION.deleteAll }, ...drawn].map((fields) => ({ ...blank, ...fields })) };
}

function poseOf({ position, orientation: [x, y, z, w] }: Pose): object {
  return { position: xyz(position), orientation: { x, y, z, w } };
}

function xyz([x, y, z]: Vec3): object {
  return { x, y, z };
}
