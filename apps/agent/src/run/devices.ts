import type { Config } from "@goshawk/config";
import { Autopilot } from "@goshawk/mavlink";
import { Camera, type CameraListener } from "../camera/camera.ts";
import { now } from "../clock/clock.ts";

export interface Devices {
  readonly autopilot: Autopilot;
  readonly camera: Camera;
}

export async function openDevices(config: Config, listener: CameraListener): Promise<Devices> {
  const { agent } = config;
  const autopilot = await Autopilot.open({ ...agent.mavlink, jumpDistance: agent.safety.jumpDistance }, now);
  return { autopilot, camera: new Camera(config, listener, autopilot.telemetry) };
}

export async function closeDevices({ autopilot, camera }: Devices): Promise<void> {
  // The camera first: that leaves the last words time to reach the ground station.
  await camera.close();
  await autopilot.close();
}
