import { InputError } from "@goshawk/input";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { PNG } from "pngjs";
import { infoTopicBeside } from "../src/options.ts";
import { decodeReading } from "../src/reading.ts";
import { compressedImage, DEPTH, ENCODINGS, INFO } from "./messages.ts";

function decode(format: string, data: Uint8Array, width: number, height: number, encoding = ENCODINGS[0]) {
  const intrinsics = { width, height, fx: 1, fy: 1, cx: 0, cy: 0 };
  const decoding = { infoTopic: INFO, nan: "invalid", cloudAxes: "auto" } as const;
  return decodeReading(compressedImage(encoding, format, data), intrinsics, decoding).depth as Float32Array;
}

function png(values: number[], width: number, filterType: number) {
  const picture = {
    width,
    height: values.length / width,
    data: Buffer.from(Uint16Array.from(values).buffer),
  };
  return PNG.sync.write(picture, {
    colorType: 0,
    inputColorType: 0,
    inputHasAlpha: false,
    bitDepth: 16,
    filterType,
  });
}

/** Spelt out in hexadecimal digits, from the format's description. */
function rvl(values: number[], width: number) {
  const digits = (value: number) =>
    [...value.toString(8)]
      .map((digit, place) => (Number(digit) + (place > 0 ? 8 : 0)).toString(16))
      .reverse()
      .join("");
  const pattern = values.map((value) => (value === 0 ? "b" : "d")).join("");
  let [text, previous] = ["", 0];
  for (const { 1: blanks, 2: depths, index } of pattern.matchAll(/(?=.)(b*)(d*)/g)) {
    text += digits(blanks.length) + digits(depths.length);
    for (const value of values.slice(index + blanks.length).slice(0, depths.length)) {
      text += digits(value >= previous ? 2 * (value - previous) : 2 * (previous - value) - 1);
      previous = value;
    }
  }
  const words = text.match(/.{1,8}/g)!.map((word) => parseInt(word.padEnd(8, "0"), 16));
  return Buffer.from(Uint32Array.of(width, values.length / width, ...words).buffer);
}

/** The plug-in's defaults: a quantisation of 100, and 10 m at most. */
const [GAIN, OFFSET] = [100 * 101, 1 - (100 * 101) / 10];
const HEADER = Buffer.from(Float32Array.of(0, GAIN, OFFSET).buffer);

test("ROS-7: compressedDepth gives the depths that were compressed, and refuses what is cut short or garbled", () => {
  const cases = fc.record({
    encoding: fc.constantFrom(...ENCODINGS),
    pixel: fc.constantFrom("16UC1", "32FC1"),
    codec: fc.constantFrom("", " png", " rvl"),
    filter: fc.integer({ min: 0, max: 4 }),
    width: fc.constantFrom(1, 4, 6, 24),
    metres: fc.array(fc.oneof(real(0.2, 9.9), real(2, 2.3), fc.constant(NaN)), {
      minLength: 24,
      maxLength: 24,
    }),
    damage: fc.record({ at: fc.nat(), byte: fc.nat(255) }),
  });
  checkProperty(
    cases,
    ({ encoding, pixel, codec, filter, width, metres, damage }, reach) => {
      const stored = metres.map(
        (d) => (pixel === "16UC1" ? Math.round(1000 * d) : Math.floor(GAIN / d + OFFSET)) || 0,
      );
      const data = Buffer.concat([
        HEADER,
        codec === " rvl" ? rvl(stored, width) : png(stored, width, filter),
      ]);
      const read = (bytes: Uint8Array) =>
        decode(`${pixel}; compressedDepth${codec}`, bytes, width, 24 / width, encoding);
      const isRight = (depth: number, at: number) =>
        Number.isNaN(metres[at])
          ? Number.isNaN(depth)
          : Math.abs(depth - metres[at]) < 5.1e-4 + (pixel === "32FC1" ? metres[at] ** 2 / GAIN : 0);
      expect(Array.from(read(data), isRight)).toEqual(Array(24).fill(true));
      // A PNG ends with 16 bytes that say nothing of the picture.
      const needed = data.length - (codec === " rvl" ? 0 : 16);
      expect(() => read(data.subarray(0, damage.at % needed))).toThrow(InputError);
      data[damage.at % data.length] = damage.byte;
      try {
        read(data);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
      reach("rvl", codec === " rvl");
      reach("paeth", codec !== " rvl" && filter === 4 && width > 1 && width < 24);
    },
    { runs: 300, reach: { rvl: 0.2, paeth: 0.03 } },
  );
});

test("colour, a wrong size and a vast image are named", () => {
  const data = Buffer.concat([HEADER, png([1, 2], 2, 0)]);
  expect(() => decode("rgb8; jpeg compressed bgr8", data, 2, 1)).toThrow("ends in /compressedDepth");
  expect(() => decode("16UC1; compressedDepth", data, 1, 2)).toThrow("its CameraInfo describes 1x2");
  const vast = Buffer.concat([HEADER, Buffer.from(Uint32Array.of(1e5, 1e5).buffer)]);
  expect(() => decode("16UC1; compressedDepth rvl", vast, 1e5, 1e5)).toThrow("has over 16777216 pixels");
});

test("CameraInfo is beside the images, not beside their transport", () => {
  expect(infoTopicBeside(`${DEPTH}/compressedDepth`)).toBe(INFO);
});
