import { pinhole, type SensorFrame } from "@goshawk/geometry";
import { Mapper, VoxelMap, type MapOptions } from "../src/index.ts";
import { cloudOf, LEVEL, paint } from "./scenes.ts";

const good = paint({ position: [0, 0, 0], orientation: LEVEL }, pinhole(4, 3, 1), () => 1);

test.each<[MapOptions, RegExp]>([
  [{ voxel: 0 }, /voxel/],
  [{ size: [1, NaN, 1] }, /size/],
  [{ voxel: 0.01 }, /at most 32000000 cells/],
  [{ inflation: 4 }, /at most 31 voxels/],
])("the options %j are refused", (options, message) => {
  expect(() => VoxelMap.create(options)).toThrow(message);
});

test.each<[SensorFrame, RegExp]>([
  [{ ...good, pose: { position: [NaN, 0, 0], orientation: LEVEL } }, /finite position/],
  [{ ...good, pose: { position: [0, 0, 0], orientation: [0, 0, 0, 0] } }, /unit quaternion/],
  [{ ...good, depth: new Float32Array(5) }, /cannot have 5 depths/],
  [{ ...good, intrinsics: { ...good.intrinsics, fx: 0 } }, /not a calibrated camera/],
  [{ ...cloudOf([0, 0, 0], []), points: new Float32Array(4) }, /cannot have 4/],
])("malformed frame %# is refused and changes nothing", (frame, message) => {
  const map = VoxelMap.create({ size: [4, 4, 4] });
  expect(() => new Mapper(map).fuse(frame)).toThrow(message);
  expect(map.version).toBe(0);
});

test("a bad sensor, centre, bubble or buffer is refused", () => {
  const map = VoxelMap.create({ size: [1, 1, 1] });
  expect(() => new Mapper(map, { range: -1 })).toThrow(/range/);
  expect(() => new Mapper(map).centreOn([Infinity, 0, 0])).toThrow(/cannot centre/);
  expect(() => new Mapper(map).assumeFree([0, 0, 0], NaN, 1)).toThrow(/NaN/);
  for (const buffer of [new ArrayBuffer(3), new ArrayBuffer(4096), map.buffer.slice(0, -4)]) {
    expect(() => VoxelMap.from(buffer)).toThrow(/does not hold a map/);
  }
});

test("a camera that is 2³² cells away marks nothing", () => {
  const mapper = new Mapper(VoxelMap.create({ voxel: 0.125, size: [4, 4, 4] }));
  expect(
    mapper.fuse({ ...good, pose: { position: [2 ** 29, 0, 0], orientation: LEVEL } }).added,
  ).toHaveLength(0);
});

test("the lock of a shared map is released when the work throws", () => {
  const map = VoxelMap.create({ size: [1, 1, 1], shared: true });
  expect(Object.prototype.toString.call(map.buffer)).toBe("[object SharedArrayBuffer]");
  expect(() => map.locked(() => JSON.parse(""))).toThrow(/JSON/);
  expect(VoxelMap.from(map.buffer).locked(() => 7)).toBe(7);
});
