import { mountPose, type Config } from "@goshawk/config";
import { composePoses, distance, pinhole, quaternionFromEuler, radians, type Vec3 } from "@goshawk/geometry";
import { Navigator } from "@goshawk/navigator";
import { DepthRenderer, type World } from "@goshawk/world";
import { setImmediate } from "node:timers/promises";
import type { Bench, Result } from "./bench.ts";

const SETPOINT_RATE = 100;
const CLEARANCE_REACH = 10;
/** Seconds of flight; the planner gives up by itself long before, unless it keeps finding new ground. */
const LONGEST_FLIGHT = 1800;

/** Flies through a recorded map: a level vehicle that follows its setpoints exactly, and an ideal camera. */
export async function flyTrial(
  world: World,
  start: Vec3,
  goal: Vec3,
  config: Config,
  bench: Bench,
): Promise<Result> {
  const { camera, vehicle } = config;
  const intrinsics = pinhole(camera.width, camera.height, radians(camera.horizontalFov));
  const renderer = new DepthRenderer(world, intrinsics, camera.range);
  const depth = new Float32Array(camera.width * camera.height);
  const navigator = navigatorOn(bench, start);
  navigator.setGoal(goal);
  const flown = { distance: 0, flightTime: 0, minClearance: CLEARANCE_REACH };
  for (let step = 0, frames = 0, last = start; flown.flightTime < LONGEST_FLIGHT; step++) {
    const time = (flown.flightTime = step / SETPOINT_RATE);
    const setpoint = navigator.update(time);
    const { position, velocity } = setpoint;
    const body = { position, orientation: quaternionFromEuler(0, 0, setpoint.yaw) };
    const clearance = Math.min(world.distance(position, CLEARANCE_REACH), CLEARANCE_REACH);
    bench.log.write({ kind: "setpoint", ...setpoint });
    bench.log.write({ kind: "vehicle", time, ...body, velocity, clearance: clearance - vehicle.radius });
    flown.distance += distance(last, position);
    flown.minClearance = Math.min(flown.minClearance, clearance);
    last = position;
    const { phase, reason } = navigator.status;
    if (clearance < vehicle.radius)
      return { outcome: "collided", reason: "the vehicle touched the map", ...flown };
    if (phase !== "flying" && phase !== "stopping") return { outcome: phase, reason, ...flown };
    if (time < frames / camera.rate) continue;
    frames++;
    const pose = composePoses(body, mountPose(config));
    renderer.render(pose, depth);
    navigator.addFrame({ kind: "depth", time, pose, intrinsics, depth });
    // The log reaches the disk between turns of the event loop.
    await setImmediate();
  }
  return { outcome: "timeout", reason: `still under way after ${LONGEST_FLIGHT} s`, ...flown };
}

function navigatorOn(bench: Bench, position: Vec3): Navigator {
  return new Navigator(
    bench.settings,
    { time: 0, position, yaw: 0 },
    { fuse: (job, done) => done(bench.fusion.run(job)), plan: (job, done) => done(bench.planner.run(job)) },
    (event) => bench.note(event),
  );
}
