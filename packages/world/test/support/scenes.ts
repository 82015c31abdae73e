import { add, normalize, quaternionFromEuler, type Pose, type Vec3 } from "@goshawk/geometry";
import { seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import type { Model, Shape } from "../../src/index.ts";

const KINDS = ["box", "cylinder", "sphere", "plane", "mesh", "voxels"] as const;

export const scenes = fc.record({ seed: fc.noBias(fc.nat()), isFar: fc.boolean(), isAligned: fc.boolean() });

/** Shapes from 2 cm to 20 m across. Aligned ones stand on a lattice at right angles, so edges and planes coincide. */
export function buildScene({ seed, isFar, isAligned }: { seed: number; isFar: boolean; isAligned: boolean }) {
  const random = seededRandom(seed);
  const snap = (value: number) => (isAligned ? Math.round(2 * value) / 2 : value);
  const spread = (reach: number): Vec3 => [0, 0, 0].map(() => snap(reach * (2 * random() - 1))) as never;
  const point = () => add(spread(4), isFar ? [5e6, -4e6, 300] : [0, 0, 0]);
  const angle = () => (isAligned ? (Math.floor(4 * random()) * Math.PI) / 2 : 7 * random());
  const pose = (): Pose => ({
    position: point(),
    orientation: quaternionFromEuler(angle(), angle(), angle()),
  });
  const size = () => snap(0.02 * 1000 ** random()) || 0.04;
  const shapes: Record<Shape["kind"], () => Shape> = {
    box: () => ({ kind: "box", pose: pose(), size: [size(), size(), size()] }),
    cylinder: () => ({ kind: "cylinder", pose: pose(), radius: size() / 2, length: size() }),
    sphere: () => ({ kind: "sphere", centre: point(), radius: size() / 3 }),
    plane: () => ({ kind: "plane", point: point(), normal: normalize(add(spread(1), [0, 0, 1.5])) }),
    mesh: () => {
      const triangle = (corner = point(), reach = size()) => [
        corner,
        add(corner, spread(reach)),
        add(corner, spread(reach)),
      ];
      return {
        kind: "mesh",
        triangles: Float64Array.from([triangle(), triangle(), triangle(), triangle()].flat(2)),
      };
    },
    voxels: () => {
      const box = (low = spread(6).map(Math.round)) => [
        ...low,
        ...low.map((cell) => cell + 1 + Math.floor(6 * random())),
      ];
      return {
        kind: "voxels",
        origin: point(),
        resolution: 0.5,
        boxes: Int32Array.from([box(), box(), box()].flat()),
      };
    },
  };
  const models: Model[] = Array.from({ length: 1 + Math.floor(12 * random()) }, (_, index) => {
    const kind = KINDS[Math.floor(KINDS.length * random())];
    return { name: `${kind} <${index}> & "co"`, shapes: [shapes[kind]()] };
  });
  return { models, point, pose, random };
}
