import type { Config } from "@goshawk/config";
import { norm } from "@goshawk/geometry";
import type { WorldSource } from "../scenario/scenario.ts";
import { CameraThread, type CameraOptions } from "./camera-thread.ts";
import { FaultSchedule, type Fault } from "./faults.ts";
import { followVehicle } from "./followed-vehicle.ts";
import { PlayedVehicle, type VehicleOptions } from "./played-vehicle.ts";
import type { Moment, Stage, Vehicle } from "./stage.ts";

export interface RigOptions {
  readonly source: WorldSource;
  readonly seed: number;
  readonly config: Config;
  readonly camera: CameraOptions;
  readonly vehicle: VehicleOptions | { readonly follow: string; readonly systemId: number };
  readonly faults: readonly Fault[];
  /** If given, time runs this many times as fast as the wall clock, and the camera has it for its stamps. */
  readonly realTimeFactor?: number;
}

export interface Rig {
  readonly vehicle: Vehicle;
  readonly cameraUrl: string;
  /** Unix seconds at time 0. */
  readonly epoch: number;
  close(): Promise<void>;
}

interface Listener extends Omit<Stage, "now"> {
  /** When the world's actors set off: with the flight, whose tables start at 0 as their scripts do. Infinity until then. */
  actorsStart(): number;
}

/** Seconds; an older pose is one that the simulation is only catching up on. */
const FRESH = 0.05;

/** Starts vehicle and camera. Announcements carry the seconds since then. */
export async function startRig(options: RigOptions, listener: Listener): Promise<Rig> {
  const { source, seed, config, realTimeFactor } = options;
  const hasClock = realTimeFactor !== undefined;
  const camera = await CameraThread.start({ ...options.camera, source, seed, config, hasClock }, (problem) =>
    listener.announce({ event: "problem", problem }),
  );
  const faults = new FaultSchedule(options.faults);
  const startedAt = performance.now();
  const epoch = Date.now() / 1e3;
  const now = (): number => ((realTimeFactor ?? 1) * (performance.now() - startedAt)) / 1e3;
  const period = 1 / config.camera.rate;
  let frameDue = 0;

  function film(moment: Moment): void {
    const age = now() - moment.time;
    camera.track(moment);
    if (hasClock) camera.tick(moment.time);
    camera.setLink(!faults.active("camera-drop"));
    if (moment.time < frameDue || faults.active("depth-stop")) return;
    if (age > FRESH && !("follow" in options.vehicle)) return;
    const stamp = hasClock ? moment.time : Date.now() / 1e3 - age;
    if (camera.capture(stamp, listener.actorsStart())) frameDue = Math.max(frameDue + period, moment.time);
  }

  const stage: Stage = {
    now,
    announce: (event) => listener.announce({ ...event, time: Number(now().toFixed(3)) }),
    onMoment(moment) {
      for (const fault of faults.update(moment.time, norm(moment.velocity))) {
        stage.announce({ event: "fault", kind: fault.kind, speed: norm(moment.velocity) });
        vehicle.suffer?.(fault);
      }
      film(moment);
      listener.onMoment({ ...moment, worldTime: Math.max(moment.time - listener.actorsStart(), 0) });
    },
  };
  const opening =
    "follow" in options.vehicle
      ? followVehicle(options.vehicle.follow, options.vehicle.systemId, stage)
      : new PlayedVehicle(options.vehicle, config, seed, faults, stage).open();
  const vehicle: Vehicle = await opening.catch(async (error: unknown) => {
    await camera.close();
    throw error;
  });
  return { vehicle, cameraUrl: camera.url, epoch, close: () => vehicle.close().then(() => camera.close()) };
}
