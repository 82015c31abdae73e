import { FlightLogWriter, openFlightLog } from "@goshawk/flight-log";
import { pinhole, radians } from "@goshawk/geometry";
import { seededRandom } from "@goshawk/testing";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mcapOf } from "../../../packages/ros/test/mcap-file.ts";
import {
  cameraInfo,
  cloud,
  DRIVERS,
  image,
  odometry,
  sweep,
  transform,
} from "../../../packages/ros/test/messages.ts";
import { farEndOf } from "../src/replay/overview.ts";

const LAUNCHER = join(__dirname, "../../../tools/workspace/src/launch.mjs");
const folder = mkdtempSync(join(tmpdir(), "goshawk replay "));
afterAll(() => rmSync(folder, { recursive: true }));

function replay(line: string) {
  const args = [LAUNCHER, "agent", "replay", ...line.split(" ")];
  return spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8", env: {} });
}

const save = async (name: string, messages) => writeFileSync(join(folder, name), await mcapOf(messages));
const bytesOf = (values: number[]) => new Uint8Array(Float32Array.from(values).buffer);

/** The vehicle moves along x at 1 m/s toward a wall that stands at x = 6.05. */
const TIMES = Array.from({ length: 10 }, (_, index) => index / 5);
const intrinsics = pinhole(32, 24, Math.PI / 2);
const wallAt = (time: number) => Array(32 * 24).fill(6.05 - time);

async function expectTheWallIn(out: string) {
  const planes = new Set<number>();
  for await (const record of (await openFlightLog(join(folder, out, "flight.mcap"))).records) {
    if (record.kind === "fusion") record.change.added.forEach((cell, i) => i % 3 === 0 && planes.add(cell));
  }
  expect([...planes]).toEqual([60]);
  const summary = JSON.parse(readFileSync(join(folder, out, "summary.json"), "utf8"));
  expect(summary).toMatchObject({ frames: 10, points: 7680, distance: expect.closeTo(1.8), problems: [] });
  expect(summary.view).toBe("a camera, 90° by 74°");
  expect(summary.replans - summary.failedReplans).toBeGreaterThan(4);
}

test("maps and plans along a recorded flight", async () => {
  const { fx, fy, cx, cy } = intrinsics;
  await save("flight.mcap", [
    cameraInfo("cdr", { width: 32, height: 24, k: [fx, fy, cx, cy] }),
    ...TIMES.flatMap((time) => [
      odometry("cdr", 1e9 + time, [time, 0, 1, 0, 0, 0, 1]),
      image("cdr", { time: 1e9 + time, width: 32, height: 24, step: 128, data: bytesOf(wallAt(time)) }),
    ]),
  ]);
  expect(replay("flight.mcap --goal 4,0,1 --set camera.horizontalFov=50")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("from /odom"),
  });
  await expectTheWallIn("out/replay-flight");
  expect(replay("flight.mcap --out .")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("the recording itself"),
  });
  expect(replay("flight.mcap --goal 4,0,9 --altitude 0.5,2").stderr).toMatch("outside the altitude band");
});

test("replays the depth in one of our own flight logs", async () => {
  const log = new FlightLogWriter(join(folder, "own.mcap"), { source: "agent", title: "", settings: {} });
  for (const time of TIMES) {
    const pose = { position: [time, 0, 1], orientation: [0, 0, 0, 1] } as const;
    log.write({ kind: "depth", time, pose, intrinsics, depth: Float32Array.from(wallAt(time)) });
  }
  await log.close();
  expect(replay("own.mcap --goal 4,0,1 --out own")).toMatchObject({ status: 0, stderr: "" });
  await expectTheWallIn("own");
});

test("corrects a lidar's sweeps for motion, masks its mast, and plans with its own view", async () => {
  // At 5 m/s inside a round tower of radius 8, with a mast 0.2 m behind the sensor.
  const sweepAt = (stamp: number) =>
    Array.from({ length: 9 * 360 }, (_, beam) => {
      const offset = (0.1 * beam) / (9 * 360);
      const [azimuth, elevation] = [radians(Math.floor(beam / 9)), radians(2 * (beam % 9) - 8)];
      const [x, cos, sin] = [5 * (stamp + offset), Math.cos(azimuth), Math.sin(azimuth)];
      const level = cos < -0.997 && elevation > 0 ? 0.2 : Math.sqrt(64 - (x * sin) ** 2) - x * cos;
      return [
        level * cos,
        level * sin,
        level * Math.tan(elevation),
        DRIVERS.livox.store(1e9 + stamp, offset),
      ];
    });
  const stamps = [0, 0.1, 0.2, 0.3, 0.4, 0.5];
  await save("tower.mcap", [
    ...[...stamps, 0.6].map((time) => odometry("cdr", 1e9 + time, [5 * time, 0, 1, 0, 0, 0, 1])),
    ...stamps.map((time) => sweep("cdr", DRIVERS.livox, sweepAt(time), { time: 1e9 + time })),
  ]);
  const summary = JSON.parse(replay("tower.mcap --json").stdout);
  expect(summary).toMatchObject({
    view: "a lidar, 360° round, from -8.1° to 8.1°, with gaps of 2°",
    problems: [],
  });
  expect(summary.masked).toBeGreaterThan(10);
  const radii: number[] = [];
  for await (const record of (await openFlightLog(join(folder, "out/replay-tower/flight.mcap"))).records) {
    const cells = record.kind === "fusion" ? record.change.added : [];
    for (let n = 0; n < cells.length; n += 3)
      radii.push(0.1 * Math.hypot(cells[n] + 0.5, cells[n + 1] + 0.5));
  }
  expect(radii.length).toBeGreaterThan(1000);
  expect(radii.filter((radius) => Math.abs(radius - 8) > 0.1)).toEqual([]);
  expect(replay("tower.mcap --set camera.lidar.elevation=-9,9").stdout).toMatch("from -9° to 9°");
});

test("flies round a wall in a map without poses, although its points are 0.4 m apart", async () => {
  const points = Array.from({ length: 6 * 12 }, (_, index) => [
    0,
    0.4 * (index % 6),
    0.4 * Math.floor(index / 6),
  ]);
  await save("map.mcap", [cloud("ros1", { frameId: "map", width: 72, data: bytesOf(points.flat()) })]);
  const summary = JSON.parse(replay("map.mcap --json --set camera.width=64 --set camera.height=48").stdout);
  expect(summary).toMatchObject({ outcome: "reached", poses: "none", points: 72 });
  expect(summary.start).toEqual([-4.2, 1, 2.2].map((metres) => expect.closeTo(metres)));
  expect(summary.minClearance).toBeGreaterThan(0.3);
  // By way of the wall's edge, 1.2 m to the side, and one radius more.
  expect(summary.distance).toBeGreaterThan(2 * Math.hypot(4.2, 1.5));
});

test("a recording with no usable frame is refused with the cause", async () => {
  await save("blind.mcap", [image("cdr"), odometry("cdr", 1, [0, 0, 0, 0, 0, 0, 1])]);
  expect(replay("blind.mcap")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no usable CameraInfo"),
  });
});

test("a bag's folder without poses is replayed as standing still when asked, mounted as tf or the settings say", async () => {
  const { fx, fy, cx, cy } = intrinsics;
  mkdirSync(join(folder, "bench.1"));
  await save("bench.1/bench_0.mcap", [
    transform("cdr", 0, "base_link", "camera_optical", [-0.2, 0, 0, -0.5, -0.5, 0.5, 0.5]),
    cameraInfo("cdr", { width: 32, height: 24, k: [fx, fy, cx, cy] }),
    ...[1, 1.1, 1.2].map((time) =>
      image("cdr", { time, width: 32, height: 24, step: 128, data: bytesOf(wallAt(0)) }),
    ),
  ]);
  expect(replay("bench.1")).toMatchObject({ status: 2, stderr: expect.stringContaining("add --still") });
  const wallWith = async (flags: string) => {
    const { mount, goal, poses } = JSON.parse(replay(`bench.1/ --still --json ${flags}`).stdout);
    const planes = new Set<number>();
    for await (const record of (await openFlightLog(join(folder, "out/replay-bench.1/flight.mcap")))
      .records) {
      if (record.kind === "fusion") record.change.added.forEach((cell, i) => i % 3 === 0 && planes.add(cell));
    }
    return [poses, mount, Math.sign(goal[0]), ...planes];
  };
  expect(await wallWith("--start 1,0,2")).toEqual([
    "still",
    "position -0.2,0,0, rotation 0,0,180 (from tf)",
    -1,
    -53,
  ]);
  expect(await wallWith("--set camera.mount.position=0.1,0,0")).toEqual([
    "still",
    "position 0.1,0,0, rotation 0,0,0 (from camera.mount)",
    1,
    61,
  ]);
});

test("the default goal of a round trip is its far end, at cruising height", () => {
  const track = [0, 2, 4, 2, 0].map((x, index) => [x, 0, [0, 2, 2.5, 2, 0][index]] as const);
  expect(farEndOf(track)).toEqual([4, 0, 2]);
});

test("noise that the settings deny is reported", async () => {
  const random = seededRandom(1);
  const { fx, fy, cx, cy } = intrinsics;
  const noisy = (time: number) => bytesOf(wallAt(time).map((depth) => depth + 0.3 * random()));
  await save("noisy.mcap", [
    cameraInfo("cdr", { width: 32, height: 24, k: [fx, fy, cx, cy] }),
    ...TIMES.flatMap((time) => [
      odometry("cdr", 1 + time, [time, 0, 1, 0, 0, 0, 1]),
      image("cdr", { time: 1 + time, width: 32, height: 24, step: 128, data: noisy(time) }),
    ]),
  ]);
  expect(replay("noisy.mcap").stdout).toMatch(/problem +the returns are noisy/);
});
