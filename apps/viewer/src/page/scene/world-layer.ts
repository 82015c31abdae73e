import * as three from "three";
import type { Shape } from "../../replay/replay.ts";
import { COLOR } from "../palette.ts";
import { ORDER, type Layer, type SceneFrame } from "./layer.ts";

const SOLIDS: Readonly<Record<string, () => three.BufferGeometry>> = {
  box: () => new three.BoxGeometry(),
  cylinder: () => new three.CylinderGeometry(0.5, 0.5, 1, 24).rotateX(Math.PI / 2),
  sphere: () => new three.SphereGeometry(0.5, 20, 12),
};

/** The true world, see-through so that it never hides the flight. A level plane is left to the floor. */
export function worldLayer(shapes: readonly Shape[], frame: SceneFrame): Layer {
  const root = new three.Group();
  root.name = "world";
  const ofKind = (kind: string): Shape[] => shapes.filter((shape) => shape.kind === kind);
  const slopes = ofKind("plane").filter((plane) => !isLevel(plane));
  const meshes = Object.entries(SOLIDS).flatMap(([kind, geometry]) =>
    solids(geometry(), ofKind(kind), frame),
  );
  for (const mesh of [...meshes, ...solids(new three.PlaneGeometry(), slopes, frame)]) root.add(mesh);

  const triangles = merged(ofKind("mesh"), frame);
  triangles.computeVertexNormals();
  root.add(...seeThrough((material) => new three.Mesh(triangles, material)));

  const clouds = ofKind("points");
  const size = 2 * (clouds[0]?.size[0] ?? 0);
  const dots = new three.PointsMaterial({
    color: COLOR.world,
    size,
    transparent: true,
    opacity: 0.4,
    depthWrite: false,
  });
  root.add(new three.Points(merged(clouds, frame), dots));
  return { root };
}

export function isLevel({ kind, pose }: Shape): boolean {
  return kind === "plane" && Math.hypot(pose.orientation[0], pose.orientation[1]) < 1e-6;
}

function solids(geometry: three.BufferGeometry, shapes: readonly Shape[], frame: SceneFrame): three.Mesh[] {
  if (shapes.length === 0) return [];
  return seeThrough((material) => {
    const mesh = new three.InstancedMesh(geometry, material, shapes.length);
    shapes.forEach((shape, index) => {
      // A size of zero would leave the normals undefined.
      const size = new three.Vector3(...shape.size).clampScalar(1e-3, Infinity);
      mesh.setMatrixAt(index, placement(shape, frame).scale(size));
    });
    return mesh;
  });
}

/** Depth first and colour second, so that only the nearest surface is blended in, whatever the order. */
function seeThrough(create: (material: three.Material) => three.Mesh): three.Mesh[] {
  const shared = { color: COLOR.world, transparent: true, side: three.DoubleSide, forceSinglePass: true };
  const depth = create(new three.MeshLambertMaterial({ ...shared, colorWrite: false }));
  const color = create(new three.MeshLambertMaterial({ ...shared, opacity: 0.62 }));
  depth.renderOrder = ORDER.worldDepth;
  color.renderOrder = ORDER.world;
  return [depth, color];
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
