import { scriptedMotion, transformPoint } from "@goshawk/geometry";
import * as three from "three";
import type { Replay, Shape } from "../../replay/replay.ts";
import { COLOR } from "../palette.ts";
import { ORDER, type Layer, type SceneFrame } from "./layer.ts";

const SOLIDS: Readonly<Record<string, () => three.BufferGeometry>> = {
  box: () => new three.BoxGeometry(),
  cylinder: () => new three.CylinderGeometry(0.5, 0.5, 1, 24).rotateX(Math.PI / 2),
  sphere: () => new three.SphereGeometry(0.5, 20, 12),
};

/** The true world, see-through so that it never hides the flight. A level plane is left to the floor. */
export function worldLayer(replay: Replay, frame: SceneFrame, floorHeight: number): Layer {
  const { world, scripts } = replay;
  const own = scripts.map((): Shape[] => []);
  const still: Shape[] = [];
  for (const shape of world) (own[shape.actor ?? -1] ?? still).push(shape);
  const actors = own.map((shapes) => groupOf(shapes, frame, floorHeight));
  const root = groupOf(still, frame, floorHeight);
  root.name = "world";
  for (const actor of actors) root.add(actor);
  const show = (time: number): void =>
    actors.forEach((actor, index) => {
      const motion = scriptedMotion(scripts[index], time + (replay.clockStart ?? 0));
      actor.position.copy(frame.place(transformPoint(motion, frame.origin)));
      actor.quaternion.set(...motion.orientation);
    });
  return { root, show };
}

function groupOf(shapes: readonly Shape[], frame: SceneFrame, floorHeight: number): three.Group {
  const root = new three.Group();
  const ofKind = (kind: string): Shape[] => shapes.filter((shape) => shape.kind === kind);
  const slopes = ofKind("plane").filter((plane) => !isLevel(plane));
  const triangles = merged(ofKind("mesh"), frame);
  triangles.computeVertexNormals();
  const surfaces = [
    ...Object.entries(SOLIDS).flatMap(([kind, geometry]) => solids(geometry(), ofKind(kind), frame)),
    ...solids(new three.PlaneGeometry(), slopes, frame),
    ...(ofKind("mesh").length > 0 ? [new three.Mesh(triangles)] : []),
  ];
  for (const surface of surfaces) root.add(...seeThrough(surface, floorHeight));

  const clouds = ofKind("points");
  if (clouds.length === 0) return root;
  const size = 2 * clouds[0].size[0];
  const dots = new three.PointsMaterial({
    color: COLOR.world,
    size,
    transparent: true,
    opacity: 0.4,
    depthWrite: false,
  });
  root.add(new three.Points(merged(clouds, frame), dots));
  return root;
}

export function isLevel({ kind, pose }: Shape): boolean {
  return kind === "plane" && Math.hypot(pose.orientation[0], pose.orientation[1]) < 1e-6;
}

function solids(geometry: three.BufferGeometry, shapes: readonly Shape[], frame: SceneFrame): three.Mesh[] {
  if (shapes.length === 0) return [];
  const mesh = new three.InstancedMesh(geometry, undefined, shapes.length);
  shapes.forEach((shape, index) => {
    // A size of zero would leave the normals undefined.
    const size = new three.Vector3(...shape.size).clampScalar(1e-3, Infinity);
    mesh.setMatrixAt(index, placement(shape, frame).scale(size));
  });
  return [mesh];
}

/** Depth first and colour second, so that only the nearest surface is blended in, whatever the order. */
function seeThrough(surface: three.Mesh, floorHeight: number): three.Mesh[] {
  const shared = { color: COLOR.world, transparent: true, side: three.DoubleSide, forceSinglePass: true };
  const depthOnly = new three.MeshLambertMaterial({ ...shared, colorWrite: false });
  const tinted = new three.MeshLambertMaterial({ ...shared, opacity: 0.62 });
  // Darker towards the ground, so that from above a wall stands out against the floor.
  tinted.onBeforeCompile = (shader) => {
    shader.fragmentShader = shader.fragmentShader.replace(
      "#include <color_fragment>",
      `float height = cameraPosition.z - dot(viewMatrix[2].xyz, vViewPosition) - (${floorHeight.toFixed(3)});
      diffuseColor.rgb *= mix(0.12, 1.0, smoothstep(0.0, 1.5, abs(height)));`,
    );
  };
  return [
    Object.assign(surface.clone(), { material: depthOnly, renderOrder: ORDER.worldDepth }),
    Object.assign(surface, { material: tinted, renderOrder: ORDER.world }),
  ];
}

function merged(shapes: readonly Shape[], frame: SceneFrame): three.BufferGeometry {
  const point = new three.Vector3();
  const positions: number[] = [];
  for (const shape of shapes) {
    const matrix = placement(shape, frame);
    for (let i = 0; i < shape.vertices.length; i += 3) {
      point.fromArray(shape.vertices, i).applyMatrix4(matrix).toArray(positions, positions.length);
    }
  }
  return new three.BufferGeometry().setAttribute("position", new three.Float32BufferAttribute(positions, 3));
}

function placement({ pose }: Shape, frame: SceneFrame): three.Matrix4 {
  const rotation = new three.Quaternion(...pose.orientation);
  return new three.Matrix4().makeRotationFromQuaternion(rotation).setPosition(frame.place(pose.position));
}
