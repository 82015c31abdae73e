import { distance } from "@goshawk/geometry";
import { Autopilot } from "@goshawk/mavlink";
import { openSource } from "@goshawk/ros";
import { WebSocket } from "ws";
import { LIGHT, POST_WORLD, read, save, start, until } from "../test/program.ts";

async function serve(flags: string) {
  save("post.world", POST_WORLD);
  const program = start("serve --world post.world --camera-port 0", LIGHT, flags);
  await until(() => program.output.stdout.includes("\n") || program.child.exitCode !== null);
  return { ...program, ...JSON.parse(program.output.stdout.split("\n")[0]) };
}

test("--follow renders from another autopilot's pose, and judges its flight", async () => {
  const vehicle = await serve("--autopilot ardupilot --start 0,0,1 --hand-over 0 --mavlink-port 0");
  const follower = await serve(`--follow ${vehicle.mavlink} --out followed`);
  const autopilot = await Autopilot.open({ url: vehicle.mavlink });
  const ahead: number[] = [];
  const source = openSource(
    { url: follower.camera },
    { onReading: (reading) => reading.kind === "depth" && ahead.push(reading.depth[24 * 64 + 32]) },
  );
  try {
    await until(() => ahead.length > 0 && autopilot.telemetry.heartbeat?.mode === "external");
    expect(ahead[0]).toBeCloseTo(2.2, 1);
    autopilot.sendSetpoint({ position: [5, 0, 1], velocity: [0, 0, 0], acceleration: [0, 0, 0], yaw: 0 });
    expect((await vehicle.ended).stdout).toContain('"outcome":"collided"');
  } finally {
    await Promise.all([source.close(), autopilot.close()]);
  }
  follower.child.kill("SIGTERM");
  expect((await follower.ended).stdout).toContain('"event":"finished"');
  expect(Math.min(...ahead)).toBeLessThan(1.5);
  const last = read("followed", "trajectory.csv").trim().split("\n").at(-1)!.split(",").map(Number);
  expect(distance([last[1], last[2], last[3]], [1.9, 0, 1])).toBeLessThan(0.2);
  expect(JSON.parse(read("followed", "summary.json")).minClearance).toBeLessThan(0.5);
});

test("a served D435 leaves the sky blank, and a served Mid-360 sends clouds", async () => {
  async function firstReading(camera: string) {
    const served = await serve(
      `--camera ${camera} --set camera.mount.rotation=0,20,0 --start 0,0,1 --hand-over 99 --mavlink-port 0`,
    );
    const readings = [];
    const source = openSource({ url: served.camera }, { onReading: (reading) => readings.push(reading) });
    await until(() => readings.length > 0).finally(() => source.close());
    served.child.kill("SIGTERM");
    return readings[0];
  }
  const { depth } = await firstReading("d435");
  expect(depth.slice(0, 20).every((z: number) => !(z > 0))).toBe(true);
  expect(depth.filter((z: number) => z > 0 && z < 20).length).toBeGreaterThan(1500);
  const { points, frameId, time } = await firstReading("mid360");
  expect([frameId, points.length > 3000, Math.abs(Date.now() / 1e3 - time) < 5]).toEqual([
    "livox_frame",
    true,
    true,
  ]);
});

test.each([0.5, 2])(
  "at %d times real time, /clock, the stamps and the autopilot keep that one time",
  async (factor) => {
    const served = await serve(`--real-time-factor ${factor} --start 0,0,1 --hand-over 99 --mavlink-port 0`);
    const autopilot = await Autopilot.open({ url: served.mavlink });
    const stamps: number[] = [];
    const ticks: { simulated: number; wall: number }[] = [];
    const source = openSource({ url: served.camera }, { onReading: ({ time }) => stamps.push(time) });
    const socket = new WebSocket(served.camera, "foxglove.sdk.v1").on("message", (data: Buffer, isBinary) => {
      // After 13 bytes of the bridge's own header and 4 of CDR's.
      if (isBinary)
        return ticks.push({
          simulated: data.readInt32LE(17) + data.readUInt32LE(21) / 1e9,
          wall: Date.now() / 1e3,
        });
      const clock = JSON.parse(String(data)).channels?.find(({ topic }) => topic === "/clock");
      if (clock)
        socket.send(JSON.stringify({ op: "subscribe", subscriptions: [{ id: 1, channelId: clock.id }] }));
    });
    try {
      await until(() => stamps.length > 0 && autopilot.telemetry.clock && ticks.length > 600 * factor);
      const [first, last] = [ticks[0], ticks.at(-1)!];
      expect((last.simulated - first.simulated) / (last.wall - first.wall) / factor).toBeCloseTo(1, 0.5);
      expect(Math.abs(stamps.at(-1)! - last.simulated)).toBeLessThan(1);
      expect(
        Math.abs(autopilot.telemetry.autopilotTime(performance.now() / 1e3) - last.simulated),
      ).toBeLessThan(1);
    } finally {
      socket.terminate();
      served.child.kill("SIGTERM");
      await Promise.all([source.close(), autopilot.close()]);
    }
  },
);
