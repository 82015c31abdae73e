import { distance } from "@goshawk/geometry";
import { Autopilot, readTlog } from "@goshawk/mavlink";
import { openSource } from "@goshawk/ros";
import { common } from "node-mavlink";
import { join } from "node:path";
import { bench } from "../test/autopilot-bench.ts";
import { LIGHT, POST_WORLD, read, save, start, until } from "../test/program.ts";

const shared = process.env.GOSHAWK_SHARED;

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

test("the played ArduCopter strays from the recorded setpoints about as far as SITL did", () => {
  if (shared === undefined) return console.warn("Not run: GOSHAWK_SHARED is not set.");
  const packets = [...readTlog(join(shared, "arducopter-guided.tlog"))];
  const first = packets.findIndex(({ message }) => message instanceof common.SetPositionTargetLocalNed);
  const last = packets.findLastIndex(({ message }) => message instanceof common.SetPositionTargetLocalNed);
  const { firmware, body, tell, command } = bench("ardupilot", { height: -packets[first].message.z });
  command(176, 1, 4);
  const worst = { real: 0, played: 0 };
  let asked = packets[first].message;
  for (const { time, message } of packets.slice(first, last)) {
    while (firmware.time < time - packets[first].time) firmware.step();
    if (message instanceof common.SetPositionTargetLocalNed) tell((asked = message));
    if (!(message instanceof common.LocalPositionNed)) continue;
    const [east, north] = body.state.position;
    worst.real = Math.max(worst.real, Math.hypot(message.x - asked.x, message.y - asked.y));
    worst.played = Math.max(worst.played, Math.hypot(north - asked.x, east - asked.y));
  }
  console.log(
    `Greatest tracking error: ${worst.real.toFixed(1)} m in SITL, ${worst.played.toFixed(1)} m played`,
  );
  expect(worst.real).toBeCloseTo(11.9, 1);
  expect(Math.abs(worst.played / worst.real - 1)).toBeLessThan(0.25);
});
