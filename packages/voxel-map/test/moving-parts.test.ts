import { invertPose, pinhole, quaternionFromEuler, transformPoint, type DepthFrame } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { Mapper, VoxelMap, type Cell, type MovingParts, type UprightBox } from "../src/index.ts";

const between = (min: number, max: number) =>
  fc.noBias(fc.nat(997)).map((n) => min + ((max - min) * n) / 997);
const boxes = fc.record({
  centre: fc.tuple(between(1.5, 2.5), between(-0.7, 0.7), between(-0.4, 0.4)),
  yaw: between(-3, 3),
  halfSize: fc.tuple(between(0.1, 0.8), between(0.1, 0.5), between(0.1, 0.5)),
});

function wallAt(depth: number): DepthFrame {
  const pose = { position: [0.01, 0.02, 0.03], orientation: [0, 0, 0, 1] } as const;
  return {
    kind: "depth",
    time: 0,
    pose,
    intrinsics: pinhole(80, 60, 1),
    depth: new Float32Array(4800).fill(depth),
  };
}

function fused(...steps: [depth: number, moving?: MovingParts][]): VoxelMap {
  const map = VoxelMap.create({ size: [8, 4, 3] });
  const mapper = new Mapper(map);
  for (const [depth, moving] of steps) mapper.fuse(wallAt(depth), moving);
  return map;
}

test("MAP-20: returns in a mover's body mark nothing, and its trail becomes what it was before", () => {
  const wall = Array.from({ length: 22 * 16 }, (_, n): Cell => [20, (n % 22) - 11, Math.floor(n / 22) - 8]);
  checkProperty(
    fc.tuple(boxes, fc.boolean()),
    ([box, wasSeen]: [UprightBox, boolean], reach) => {
      const first = wasSeen ? 3.5 : NaN;
      const [before, plain] = [fused([first]), fused([first], [2.04])];
      const masked = fused([first], [2.04, { bodies: [box], trails: [] }]);
      const retracted = fused([first], [2.04], [NaN, { bodies: [], trails: [box] }]);
      const toBox = invertPose({ position: box.centre, orientation: quaternionFromEuler(0, 0, box.yaw) });
      for (const cell of wall.filter((cell) => plain.stateOf(cell) === "occupied")) {
        const beyond = Math.max(
          ...transformPoint(toBox, plain.centreOf(cell)).map(
            (x, axis) => Math.abs(x) - box.halfSize[axis] - 0.05,
          ),
        );
        // Rounding decides a cell that lies exactly on a face.
        if (Math.abs(beyond) < 1e-9) continue;
        const isInside = beyond < 0;
        if ((masked.stateOf(cell) === "occupied") === isInside)
          throw new Error(`${cell} is ${masked.stateOf(cell)}`);
        if (retracted.stateOf(cell) !== (isInside ? before.stateOf(cell) : "occupied"))
          throw new Error(`${cell} stays`);
        reach(before.stateOf(cell), isInside);
      }
    },
    { runs: 20, reach: { free: 0.15, unknown: 0.15 } },
  );
});
