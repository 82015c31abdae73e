import { rotate, yawOf, type Pose, type Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import type { Model, Shape, ShapeOf } from "../shapes.ts";
import type { World } from "../world.ts";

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

function modelLines({ name, shapes }: Model): string[] {
  const parts = shapes.flatMap((shape) => partsOf(shape, name));
  const escaped = name.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  return [
    `    <model name="${escaped}">`,
    "      <static>true</static>",
    '      <link name="link">',
    ...parts.flatMap((part, index) =>
      ["collision", "visual"].map((tag) => `        <${tag} name="${tag}_${index}">${part}</${tag}>`),
    ),
    "      </link>",
    "    </model>",
  ];
}

function partsOf(shape: Shape, model: string): string[] {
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

function voxelPart({ origin, resolution, boxes }: ShapeOf<"voxels">, at: number): string {
  const size = origin.map((_, axis) => (boxes[at + 3 + axis] - boxes[at + axis]) * resolution);
  const [x, y, z] = origin.map((value, axis) => value + boxes[at + axis] * resolution + size[axis] / 2);
  return part(unturned([x, y, z]), "box", { size });
}

function unturned(position: Vec3): Pose {
  return { position, orientation: [0, 0, 0, 1] };
}

function part(pose: Pose, tag: string, fields: Record<string, readonly number[]>): string {
  const content = Object.entries(fields).map(([name, values]) => `<${name}>${values.join(" ")}</${name}>`);
  const numbers = [...pose.position, ...eulerAngles(pose)];
  return `<pose>${numbers.join(" ")}</pose><geometry><${tag}>${content.join("")}</${tag}></geometry>`;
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
