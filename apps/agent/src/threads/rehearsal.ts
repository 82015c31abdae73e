import {
  composePoses,
  pinhole,
  quaternionFromEuler,
  radians,
  type DepthFrame,
  type SensorFrame,
  type Vec3,
} from "@goshawk/geometry";
import { Navigator, type FlightSettings, type Settings, type Workers } from "@goshawk/navigator";
import { DepthRenderer, World, type Shape } from "@goshawk/world";
import { setImmediate as nextTurn } from "node:timers/promises";

const STEPS = 100;
/** Seconds of flight between two frames. */
const STEP = 0.07;
/** Small, so that a slow computer is soon through. */
const CAMERA = pinhole(128, 96, radians(90));
const TRUNKS = 14;
const FLAW_PERIOD = 101;

/** Never read: V8 drops compiled code along with the last object of a class. */
const veterans: Navigator[] = [];

/** The user's vehicle, sensor and planner, with no fence and little memory. */
export function rehearsalSettingsOf(settings: Settings): FlightSettings {
  const { planner, vehicle } = settings;
  const height = 0.5 + 2 * vehicle.radius;
  return {
    ...settings,
    planner: {
      ...planner,
      altitude: [height - 0.5, height + 1],
      geofence: undefined,
      noFlyZones: undefined,
      memorySize: Math.min(planner.memorySize, 1.1 * Math.max(...planner.mapSize)),
    },
  };
}

/**
 * Flies among imaginary trunks on a clock of its own, so that V8 has compiled the flight loop before the first real
 * replan. The workers need a map of their own for it. Once it resolves, none has a job; it tells whether it ran to its end.
 */
export async function rehearse(
  settings: FlightSettings,
  workers: Workers,
  isCalledOff: () => boolean = () => false,
): Promise<boolean> {
  const jobs: Promise<void>[] = [];
  const awaited = <Result>(done: (result: Result) => void): ((result: Result) => void) => {
    let finish: () => void;
    jobs.push(new Promise((resolve) => (finish = resolve)));
    return (result) => {
      done(result);
      finish();
    };
  };
  const start: Vec3 = [0, 0, settings.planner.altitude[0] + 0.5];
  const navigator = new Navigator(
    settings,
    { time: 0, position: start, yaw: 0 },
    {
      fuse: (job, done) => workers.fuse(job, awaited(done)),
      plan: (job, done) => workers.plan(job, awaited(done)),
    },
  );
  veterans.push(navigator);
  const renderer = new DepthRenderer(grove(settings.vehicle.radius), CAMERA, settings.camera.range);
  const [roll, pitch, yaw] = settings.camera.mount.rotation.map(radians);
  const mount = {
    position: settings.camera.mount.position,
    orientation: quaternionFromEuler(roll, pitch, yaw),
  };
  const depth = new Float32Array(CAMERA.width * CAMERA.height);
  navigator.setGoal([30, 6, start[2]]);
  for (let step = 0; step < STEPS; step++) {
    if (isCalledOff()) return false;
    const { time, position, yaw: heading } = navigator.update(step * STEP);
    const pose = composePoses({ position, orientation: quaternionFromEuler(0, 0, heading) }, mount);
    renderer.render(pose, depth);
    navigator.addFrame(asMeasured({ kind: "depth", time, pose, intrinsics: CAMERA, depth }, settings));
    while (jobs.length > 0) await Promise.all(jobs.splice(0));
    // On one core each answer is there before Node has left the port, which would keep timers and sockets waiting.
    await nextTurn();
  }
  return true;
}

/** Staggered trunks across the way, with gaps that the vehicle fits through. */
function grove(radius: number): World {
  const trunks = Array.from({ length: TRUNKS }, (_, n): Shape => {
    const position: Vec3 = [
      (3 + 3 * radius) * (1 + 0.4 * n),
      0.3 * n + (2 + 4 * radius) * Math.sin(2.4 * n),
      5,
    ];
    return { kind: "cylinder", pose: { position, orientation: [0, 0, 0, 1] }, radius: 0.35, length: 10 };
  });
  return new World([
    { name: "grove", shapes: [{ kind: "plane", point: [0, 0, 0], normal: [0, 0, 1] }, ...trunks] },
  ]);
}

/** Noise, blanks and clouds each take other paths through the code than an exact image does. */
function asMeasured(frame: DepthFrame, { camera }: Settings): SensorFrame {
  const { depth, time, pose } = frame;
  const { width, fx, fy, cx, cy } = CAMERA;
  if (camera.noise > 0 || camera.rangeNoise > 0) {
    for (let pixel = 0; pixel < depth.length; pixel++) {
      const d = depth[pixel];
      const error = (camera.rangeNoise + camera.noise * d * d) * Math.sin(0.2 * pixel + 40 * time);
      const flaw = (pixel + Math.round(1e3 * time)) % FLAW_PERIOD;
      // A hole, and a speck before the surface.
      depth[pixel] = d === Infinity || flaw < 3 ? 0 : flaw === 50 ? d / 2 : d + error;
    }
  }
  if (camera.lidar === undefined) return frame;
  const points = new Float32Array(3 * depth.length);
  let end = 0;
  for (let pixel = 0; pixel < depth.length; pixel++) {
    const d = depth[pixel];
    if (!(d > 0 && d < Infinity)) continue;
    points[end++] = d;
    points[end++] = (d * (cx - (pixel % width))) / fx;
    points[end++] = (d * (cy - Math.floor(pixel / width))) / fy;
  }
  return { kind: "cloud", time, pose, points: points.subarray(0, end) };
}
