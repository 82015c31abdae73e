import { rotate, transformPoint, type Vec3 } from "@goshawk/geometry";
import { World, type Shape } from "@goshawk/world";
import { worldShapes } from "../src/report/world-shapes.ts";

const FAR = 5e6;

function convert(shape: Shape) {
  const mission = { start: [FAR, 0, 1], goal: [FAR + 10, 0, 1], seed: 0 } as const;
  return worldShapes(new World([{ name: "model", shapes: [shape] }]), mission);
}

function vertex({ pose, vertices }: ReturnType<typeof convert>[number], index: number): Vec3 {
  return transformPoint(pose, [vertices[3 * index], vertices[3 * index + 1], vertices[3 * index + 2]]);
}

const near = (point: number[]) => point.map((value) => expect.closeTo(value, 4));

test("a distant mesh keeps its millimetres", () => {
  const [mesh] = convert({
    kind: "mesh",
    triangles: new Float64Array([FAR, 0, 0, FAR + 0.001, 1, 0, FAR, 0, 1]),
  });
  expect(vertex(mesh, 1)).toEqual(near([FAR + 0.001, 1, 0]));
});

test.each([[[0, 0, 1]], [[0, 0, -1]], [[0, 0.6, 0.8]]] as const)(
  "a plane with normal %j lies by the mission",
  (normal) => {
    const [{ pose }] = convert({ kind: "plane", point: [0, 0, 0], normal });
    expect(rotate(pose.orientation, [0, 0, 1])).toEqual(near([...normal]));
    expect(pose.position[0]).toBe(FAR + 5);
    expect(pose.position[1] * normal[1] + pose.position[2] * normal[2]).toBeCloseTo(0);
  },
);

test("a few voxel boxes stay boxes, and many become their voxels' centres", () => {
  const voxels = (count: number) => {
    const boxes = new Int32Array(
      Array.from({ length: count }, (_, n) => [2 * n, 4, 0, 2 * n + 1, 5, 2]).flat(),
    );
    return convert({ kind: "voxels", origin: [FAR, 0, 0], resolution: 0.5, boxes });
  };
  expect(voxels(2)[1]).toMatchObject({
    kind: "box",
    pose: { position: [FAR + 1.25, 2.25, 0.5] },
    size: [0.5, 0.5, 1],
  });
  const [points] = voxels(6000);
  expect(points.vertices).toHaveLength(3 * 12_000);
  expect(vertex(points, 3)).toEqual(near([FAR + 1.25, 2.25, 0.75]));
});
