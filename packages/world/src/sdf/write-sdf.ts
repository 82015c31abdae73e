import {
  composePoses,
  invertPose,
  rotate,
  yawOf,
  type Pose,
  type Script,
  type Vec3,
} from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import type { Model, Shape, ShapeOf } from "../shapes.ts";
import type { World } from "../world.ts";

interface Part {
  readonly pose: Pose;
  readonly geometry: string;
}

/** A world file of the same geometry. Meshes are refused, as SDF cannot hold them in one file. */
export function toSdf(world: World): string {
  return [
    '<?xml version="1.0"?>',
    '<sdf version="1.6">',
    '  <world name="default">',
    ...world.models.flatMap(modelLines),
    "  </world>",
    "</sdf>",
    "",
  ].join("\n");
}

function modelLines({ name, shapes, script }: Model): string[] {
  const tag = script ? "actor" : "model";
  const toOwn = script && invertPose(script.waypoints[0].pose);
  const parts = shapes
    .flatMap((shape) => partsOf(shape, name))
    .map(({ pose, geometry }) => poseText(toOwn ? composePoses(toOwn, pose) : pose) + geometry);
  const escaped = name.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  return [
    `    <${tag} name="${escaped}">`,
    ...(script ? scriptLines(script) : ["      <static>true</static>"]),
    '      <link name="link">',
    ...parts.flatMap((part, index) =>
      ["collision", "visual"].map((tag) => `        <${tag} name="${tag}_${index}">${part}</${tag}>`),
    ),
    "      </link>",
    `    </${tag}>`,
  ];
}

function scriptLines({ waypoints, loop, delay }: Script): string[] {
  return [
    `      <script><loop>${loop}</loop><delay_start>${delay}</delay_start><trajectory id="0" type="walk">`,
    ...waypoints.map(
      ({ time, pose }) => `        <waypoint><time>${time}</time>${poseText(pose)}</waypoint>`,
    ),
    "      </trajectory></script>",
  ];
}

function partsOf(shape: Shape, model: string): Part[] {
  switch (shape.kind) {
    case "box":
      return [part(shape.pose, "box", { size: shape.size })];
    case "cylinder":
      return [part(shape.pose, "cylinder", { radius: [shape.radius], length: [shape.length] })];
    case "sphere":
      return [part(unturned(shape.centre), "sphere", { radius: [shape.radius] })];
    case "plane":
      return [part(unturned(shape.point), "plane", { normal: shape.normal, size: [2000, 2000] })];
    case "voxels":
      return Array.from({ length: shape.boxes.length / 6 }, (_, index) => voxelPart(shape, 6 * index));
    case "mesh":
      throw new InputError(`model "${model}" has a mesh, which cannot be written into an SDF file`);
  }
}

function voxelPart({ origin, resolution, boxes }: ShapeOf<"voxels">, at: number): Part {
  const size = origin.map((_, axis) => (boxes[at + 3 + axis] - boxes[at + axis]) * resolution);
  const [x, y, z] = origin.map((value, axis) => value + boxes[at + axis] * resolution + size[axis] / 2);
  return part(unturned([x, y, z]), "box", { size });
}

function unturned(position: Vec3): Pose {
  return { position, orientation: [0, 0, 0, 1] };
}

function part(pose: Pose, tag: string, fields: Record<string, readonly number[]>): Part {
  const content = Object.entries(fields).map(([name, values]) => `<${name}>${values.join(" ")}</${name}>`);
  return { pose, geometry: `<geometry><${tag}>${content.join("")}</${tag}></geometry>` };
}

function poseText(pose: Pose): string {
  return `<pose>${[...pose.position, ...eulerAngles(pose)].join(" ")}</pose>`;
}

/** Roll is measured after undoing the yaw, so the two agree even where the x axis is upright and yaw is arbitrary. */
function eulerAngles({ orientation }: Pose): Vec3 {
  const yaw = yawOf(orientation);
  const forward = rotate(orientation, [1, 0, 0]);
  const leftward = ([x, y]: Vec3): number => y * Math.cos(yaw) - x * Math.sin(yaw);
  const roll = Math.atan2(
    -leftward(rotate(orientation, [0, 0, 1])),
    leftward(rotate(orientation, [0, 1, 0])),
  );
  return [roll, Math.atan2(-forward[2], Math.hypot(forward[0], forward[1])), yaw];
}
