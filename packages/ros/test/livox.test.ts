import { streamsOf } from "../src/publish/messages.ts";

const sweep = {
  time: 1_700_000_000.25,
  points: Float32Array.of(1, 2, 3, 4, 5, 6),
  offsets: Float32Array.of(0, 0.0625),
};

test("a sweep is laid out as the Livox driver's, with each point's time in nanoseconds", () => {
  const [stream] = streamsOf({ topic: "/livox/lidar", format: "livox" });
  const { header, fields, data, point_step, width } = stream.build(sweep) as never;
  const at = (name: string) => point_step + fields.find((field) => field.name === name).offset;
  expect([width, point_step, header.frame_id]).toEqual([2, 26, "livox_frame"]);
  expect(header.stamp).toEqual({ sec: 1_700_000_000, nsec: 250_000_000 });
  expect(["x", "y", "z"].map((name) => Buffer.from(data).readFloatLE(at(name)))).toEqual([4, 5, 6]);
  expect(Buffer.from(data).readDoubleLE(at("timestamp")) / 1e9).toBeCloseTo(1_700_000_000.3125, 5);
});

test("a format takes only its own kind of measurement", () => {
  expect(() => streamsOf({ topic: "/depth", format: "cloud" })[0].build(sweep)).toThrow(/takes depth images/);
});
