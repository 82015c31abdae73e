import { InputError } from "@goshawk/input";
import { checkProperty, real, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { decodeCameraInfo } from "../src/camera-info.ts";
import { decodeCloud } from "../src/cloud.ts";
import { decodeImage } from "../src/image.ts";
import { decodeGoal } from "../src/poses.ts";
import { cameraInfo, cloud, ENCODINGS, image, poseStamped } from "./messages.ts";

const encodings = fc.constantFrom(...ENCODINGS);
const sized = (width: number, height: number) => ({ width, height, fx: 2, fy: 2, cx: 0.5, cy: 0.5 });
const layout = {
  encoding: encodings,
  width: fc.integer({ min: 1, max: 7 }),
  height: fc.integer({ min: 1, max: 5 }),
  padding: fc.constantFrom(0, 1, 3, 8),
  bigEndian: fc.boolean(),
  seed: fc.integer(),
};

test("ROS-1: a depth image gives the same metres in any layout, and only no-return is free", () => {
  const cases = fc.record({
    ...layout,
    format: fc.constantFrom("32FC1", "16UC1"),
    nan: fc.constantFrom("invalid" as const, "free" as const),
  });
  checkProperty(
    cases,
    ({ encoding, width, height, padding, bigEndian, seed, format, nan }, reach) => {
      const random = seededRandom(seed);
      const size = format === "32FC1" ? 4 : 2;
      const step = width * size + padding;
      const data = Buffer.alloc(step * height, 0xab);
      const meanings =
        size === 4
          ? [
              [NaN, nan === "free" ? Infinity : NaN],
              [Infinity, Infinity],
              [-Infinity, -Infinity],
              [0, NaN],
              [-1, NaN],
            ]
          : [
              [0, NaN],
              [65_535, 65.535],
            ];
      const expected = Float32Array.from({ length: width * height }, (_, index) => {
        const millimetres = 1 + Math.floor(random() * 60_000);
        const ordinary = [size === 4 ? millimetres / 1000 : millimetres, millimetres / 1000];
        const [stored, metres] = meanings[Math.floor(random() * 2 * meanings.length)] ?? ordinary;
        const offset = Math.floor(index / width) * step + (index % width) * size;
        if (size === 4) data[bigEndian ? "writeFloatBE" : "writeFloatLE"](stored, offset);
        else data[bigEndian ? "writeUInt16BE" : "writeUInt16LE"](stored, offset);
        reach("NaN is free", Number.isNaN(stored) && nan === "free");
        return metres;
      });
      const message = image(encoding, {
        time: 1_700_000_000.25,
        width,
        height,
        format,
        bigEndian,
        step,
        data,
      });
      const reading = decodeImage(message, sized(width, height), nan);
      expect([...reading.depth]).toEqual([...expected]);
      expect(reading.time).toBe(1_700_000_000.25);
      reach("padded and big-endian", padding > 0 && height > 1 && bigEndian);
    },
    { runs: 300, reach: { "padded and big-endian": 0.1, "NaN is free": 0.04 } },
  );
});

test("ROS-2: a delivered pixel looks along the mean ray of the sensor pixels that it covers", () => {
  const lens = fc.tuple(real(200, 900), real(200, 900), real(250, 400), real(200, 300));
  const count = (max: number) => fc.integer({ min: 0, max });
  const cases = fc.record({
    encoding: encodings,
    k: lens,
    p: fc.option(lens, { freq: 2 }),
    binning: fc.tuple(count(4), count(4)),
    roi: fc.option(fc.tuple(count(100), count(100), fc.constant(240), fc.constant(120)), { freq: 3 }),
    pixel: fc.tuple(count(29), count(29)),
  });
  checkProperty(
    cases,
    ({ encoding, k, p, binning, roi, pixel }, reach) => {
      const info = { width: 648, height: 480, k, p: p ?? undefined, binning, roi: roi ?? undefined };
      const { width, height, fx, fy, cx, cy } = decodeCameraInfo(cameraInfo(encoding, info));
      const slopes = [(pixel[0] - cx) / fx, (pixel[1] - cy) / fy];
      for (const axis of [0, 1]) {
        const bin = Math.max(binning[axis], 1);
        const covered = Array.from({ length: bin }, (_, i) => (roi?.[axis] ?? 0) + pixel[axis] * bin + i);
        const rays = covered.map((sensorPixel) => (sensorPixel - (p ?? k)[2 + axis]) / (p ?? k)[axis]);
        expect(slopes[axis]).toBeCloseTo(rays.reduce((sum, ray) => sum + ray) / bin, 12);
        expect([width, height][axis] * bin).toBe(roi?.[2 + axis] ?? [648, 480][axis]);
      }
      reach("cropped and binned", roi !== null && binning[0] > 1);
      reach("only K", p === null);
    },
    { runs: 200, reach: { "cropped and binned": 0.15, "only K": 0.2 } },
  );
});

test("ROS-3: a cloud gives its valid points in body axes, wherever its fields are", () => {
  const cases = fc.record({
    ...layout,
    order: fc.shuffledSubarray(["x", "y", "z", "intensity"], { minLength: 4 }),
    double: fc.boolean(),
    axes: fc.constantFrom("auto" as const, "optical" as const, "body" as const),
    frameId: fc.constantFrom("velodyne", "camera_depth_optical_frame"),
  });
  checkProperty(
    cases,
    ({ encoding, width, height, padding, bigEndian, seed, order, double, axes, frameId }, reach) => {
      const random = seededRandom(seed);
      const optical = axes === "optical" || (axes === "auto" && frameId !== "velodyne");
      const fields = order.map((name, index) => ({ name, offset: 1 + 9 * index, datatype: double ? 8 : 7 }));
      const [pointStep, rowStep] = [37, 37 * width + padding];
      const data = Buffer.alloc(rowStep * height, 0xab);
      const write = `write${double ? "Double" : "Float"}${bigEndian ? "BE" : "LE"}` as const;
      const expected: number[] = [];
      for (let index = 0; index < width * height; index++) {
        const [forward, left, up] = [1 + random(), random() + 0.1, -0.1 - random()].map(Math.fround);
        const stored = optical ? [-left, -up, forward] : [forward, left, up];
        if (random() < 0.2) stored[index % 3] = index % 2 ? NaN : Infinity;
        else expected.push(forward, left, up);
        const start = Math.floor(index / width) * rowStep + (index % width) * pointStep;
        stored.forEach((value, axis) =>
          data[write](value, start + fields[order.indexOf("xyz"[axis])].offset),
        );
      }
      const message = cloud(encoding, {
        frameId,
        width,
        height,
        fields,
        bigEndian,
        pointStep,
        rowStep,
        data,
      });
      expect([...decodeCloud(message, axes).points]).toEqual(expected);
      reach("optical with invalid points", optical && expected.length < 3 * width * height);
    },
    { runs: 200, reach: { "optical with invalid points": 0.15 } },
  );
});

test("ROS-4: a damaged message is decoded or refused with an InputError, and a cut one is always refused", () => {
  const kinds = [
    { make: image, decode: (message) => decodeImage(message, sized(2, 2), "invalid") },
    { make: cloud, decode: (message) => decodeCloud(message, "auto") },
    { make: cameraInfo, decode: decodeCameraInfo },
    { make: (encoding) => poseStamped(encoding, "/goal", 1, [1, 2, 3, 0, 0, 0, 1]), decode: decodeGoal },
  ];
  const cases = fc.tuple(
    fc.constantFrom(...kinds),
    encodings,
    real(0, 0.999),
    fc.integer({ min: 0, max: 255 }),
  );
  checkProperty(
    cases,
    ([{ make, decode }, encoding, share, byte], reach) => {
      const message = make(encoding);
      const place = Math.floor(share * message.bytes.length);
      expect(() => decode({ ...message, bytes: message.bytes.subarray(0, place) })).toThrow(InputError);
      message.bytes[place] = byte;
      try {
        decode(message);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        reach("refused");
      }
    },
    { runs: 500, reach: { refused: 0.1 } },
  );
});

test.each([
  [{ format: "rgb8" }, '"rgb8" is not depth'],
  [{ step: 7 }, "a step of 7 bytes cannot hold 2 pixels"],
  [{ step: 12 }, "2 rows of 12 bytes do not fit in the 16 bytes"],
  [{ width: 1 }, "the image is 1x2, but its CameraInfo describes 2x2"],
  [{ width: 0 }, "the image is empty"],
])("an image with %j is refused with its cause", (fields, cause) => {
  expect(() => decodeImage(image("cdr", fields), sized(2, 2), "invalid")).toThrow(cause);
});

test.each([
  [{ fields: [{ name: "range", offset: 0, datatype: 7 }] }, "no field x, only: range"],
  [{ fields: [{ name: "x", offset: 0, datatype: 3 }] }, "field x has datatype 3"],
  [{ pointStep: 10 }, "field z at byte 8 ends outside"],
  [{ width: 4_000_000_000 }, "4000000000x1 points do not fit"],
  [{ height: 2, rowStep: 0 }, "a row_step of 0 bytes"],
])("a cloud with %j is refused with its cause", (fields, cause) => {
  expect(() => decodeCloud(cloud("ros1", fields), "auto")).toThrow(cause);
});

test("a lidar's zero point and an empty cloud give no points", () => {
  expect(decodeCloud(cloud("ros1", { data: new Uint8Array(12) }), "auto").points).toHaveLength(0);
  expect(decodeCloud(cloud("cdr", { width: 0, fields: [] }), "auto").points).toHaveLength(0);
});

test("an uncalibrated camera and a goal that is not finite are refused", () => {
  expect(() => decodeCameraInfo(cameraInfo("ros1", { k: [0, 0, 0, 0] }))).toThrow("not calibrated");
  expect(() => decodeGoal(poseStamped("cdr", "/goal", 1, [NaN, 0, 0, 0, 0, 0, 1]))).toThrow(
    "pose.position.x",
  );
});
