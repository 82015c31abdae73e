import { mountPose } from "@goshawk/config";
import { distance, norm, transformPoint, type Vec3 } from "@goshawk/geometry";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { findAirframe } from "../src/camera/airframe.ts";
import { applyMask } from "../src/camera/mask.ts";
import { checkFrames } from "../src/preflight/sensor-checks.ts";
import { filmed, shots, type Extra, type Shot } from "./footage.ts";

const HOVER: Shot = { sensor: "stereo", place: "forest", height: 1.5, tilt: 0, away: 0, seed: 1 };

/** The point of each pixel or return in the sensor's frame, and whether the mask takes it. */
function masking(frame, mask): { point: Vec3; isMasked: boolean }[] {
  const masked = { ...frame, depth: frame.depth?.slice(), points: frame.points?.slice() };
  if (mask) applyMask(mask, masked);
  if (frame.kind === "cloud") {
    const at = ({ points }, n: number): Vec3 => [points[3 * n], points[3 * n + 1], points[3 * n + 2]];
    return Array.from({ length: frame.points.length / 3 }, (_, n) => ({
      point: at(frame, n),
      isMasked: distance(at(frame, n), at(masked, n)) > 0 && norm(at(masked, n)) < 0.01,
    }));
  }
  const { width, fx, fy, cx, cy } = frame.intrinsics;
  return Array.from(frame.depth, (depth: number, n) => ({
    point: [depth, (depth * (cx - (n % width))) / fx, (depth * (cy - Math.floor(n / width))) / fy],
    isMasked: masked.depth[n] === -Infinity,
  }));
}

function survey(shot: Shot, extra: Extra) {
  const { config, frames } = filmed(shot, {}, extra, 7);
  const mount = mountPose(config);
  const airframe = findAirframe(frames.slice(0, 6), { mount, radius: 0.3, isFlying: shot.height > 0.5 });
  return { ...airframe, mount, later: masking(frames[6], airframe.mask) };
}

test("FRAME-2: a propeller that comes and goes is masked in later frames, and next to nothing else is", () => {
  checkProperty(
    fc.tuple(shots(), fc.constantFrom(1, 2)),
    ([shot, every], reach) => {
      const isBlade = ([x, y, z]: Vec3, spare = 0) =>
        x > 0 && y > (0.6 - spare) * x && y < (1.2 + spare) * x && z > (0.24 - spare) * x;
      const { later, parts } = survey({ ...shot, tilt: 0 }, (beam, frame) =>
        isBlade(beam) && frame % every === 0 ? 0.12 : Infinity,
      );
      const blade = later.filter(({ point }) => isBlade(point) && norm(point) < 0.25);
      expect(parts).toBeGreaterThan(0);
      expect(blade.filter(({ isMasked }) => isMasked).length).toBeGreaterThan(0.8 * blade.length);
      expect(
        later.filter(({ point, isMasked }) => isMasked && norm(point) < Infinity && !isBlade(point, 0.15)),
      ).toEqual([]);
      reach("on the ground", shot.height < 0.5);
      reach("in every other frame", every === 2);
    },
    { runs: 25, reach: { "on the ground": 0.12, "in every other frame": 0.2 } },
  );
});

test("FRAME-3: no still obstacle is masked: not a pole, a cable or a wall, outside the ball or reaching into it, nor the ground", () => {
  const obstacles = {
    pole:
      (ahead: number) =>
      ([x, y]: Vec3) =>
        x > 0 && Math.abs(y / x) * ahead < 0.015 ? ahead / x : Infinity,
    cable:
      (ahead: number) =>
      ([x, , z]: Vec3) =>
        x > 0 && Math.abs(z / x - 0.1) * ahead < 0.01 ? ahead / x : Infinity,
    wall:
      (ahead: number) =>
      ([x]: Vec3) =>
        x > 0 ? ahead / x : Infinity,
  };
  const cases = fc.tuple(
    shots(),
    fc.constantFrom("pole", "cable", "wall"),
    fc.noBias(real(0.25, 0.9)),
    fc.boolean(),
  );
  checkProperty(
    cases,
    ([shot, kind, outside, intrudes], reach) => {
      // A thin thing inside the ball whose ends are out of view is the stated exception.
      const ahead = kind === "wall" && intrudes ? 0.15 : outside;
      const { later, mount } = survey(shot, obstacles[kind](ahead));
      const inBall = later.filter(({ point }) => norm(transformPoint(mount, point)) < 0.3);
      expect(later.find(({ isMasked }) => isMasked)).toBeUndefined();
      reach("returns inside the ball", inBall.length > 20);
      reach("thin", kind !== "wall");
    },
    { runs: 40, reach: { "returns inside the ball": 0.15, thin: 0.4 } },
  );
});

test.each([
  ["stereo", [1000]],
  ["ideal", [1000]],
  ["stereo", [1000, 1001, 1002, 1106, 1107, 1108]],
] as const)(
  "in %s frames the stuck pixels %j are reported and masked, and the flight may go",
  (sensor, pixels) => {
    const { config, frames, stance } = filmed({ ...HOVER, sensor });
    for (const { depth } of frames) for (const pixel of pixels) depth[pixel] = 0.8;
    const { findings, mask } = checkFrames(config, frames, stance, true);
    expect(findings.filter(({ level }) => level !== "ok")).toMatchObject([
      { level: "note", message: expect.stringContaining(`stuck in ${pixels.length} pixel`) },
    ]);
    expect(masking(frames[0], mask).flatMap(({ isMasked }, pixel) => (isMasked ? [pixel] : []))).toEqual(
      pixels,
    );
  },
);

test("a cloud loses its stuck point, but not what is behind it", () => {
  const { config, frames, stance } = filmed({ ...HOVER, sensor: "scattered", place: "room" });
  for (const { points } of frames) points.set([0.8, 0, 0.1, 1.6, 0, 0.2]);
  const { mask } = checkFrames(config, frames, stance, true);
  expect(masking(frames[0], mask).flatMap(({ isMasked }, n) => (isMasked ? [n] : []))).toEqual([0]);
});

test.each([
  [0.15, "warning", /reaches outside vehicle.radius or fills the view/],
  [0.3, "note", /stays 0.4 m from the centre, outside vehicle.radius/],
])("a wall %d m from the camera is a %s, and is not masked", (ahead, level, message) => {
  const { config, frames, stance } = filmed(HOVER, {}, () => ahead);
  const { findings, mask } = checkFrames(config, frames, stance, true);
  expect(findings.filter(({ subject }) => subject === "airframe")).toMatchObject([
    { level, message: expect.stringMatching(message) },
  ]);
  expect(mask).toBeUndefined();
});

test("a mast is masked although nothing else returns", () => {
  const shot = { ...HOVER, sensor: "scattered", place: "field", height: 50 } as const;
  const { config, frames, stance } = filmed(shot, {}, ([x, y]) => (Math.abs(y) < -0.05 * x ? 0.2 : Infinity));
  const { findings } = checkFrames(config, frames, stance, true);
  expect(findings.filter(({ subject }) => subject === "airframe")).toMatchObject([{ level: "note" }]);
});
