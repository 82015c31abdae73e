import type { LogHeader } from "@goshawk/flight-log";
import { quaternionFromEuler, radians, vec3Schema } from "@goshawk/geometry";
import { z } from "zod";
import type { Craft, Replay } from "./replay.ts";
import { emptySeries } from "./series.ts";

const positive = z.number().positive();

// Only what is drawn, so that logs still open after settings have come or gone.
const craftSchema = z
  .object({
    vehicle: z.object({
      radius: positive,
      margin: z.number(),
      limits: z.object({ velocity: vec3Schema, acceleration: vec3Schema, jerk: vec3Schema }),
      descentAcceleration: positive,
    }),
    camera: z.object({
      width: positive,
      height: positive,
      horizontalFov: positive,
      range: positive,
      lidar: z.object({ elevation: z.tuple([z.number(), z.number()]), azimuth: positive }).optional(),
      mount: z.object({ position: vec3Schema, rotation: vec3Schema }),
    }),
  })
  .transform(({ vehicle, camera }): Craft => {
    const [roll, pitch, yaw] = camera.mount.rotation.map(radians);
    const left = camera.range * Math.tan(radians(camera.horizontalFov) / 2);
    return {
      ...vehicle,
      cameraMount: { position: camera.mount.position, orientation: quaternionFromEuler(roll, pitch, yaw) },
      viewCorner: [camera.range, left, (left * camera.height) / camera.width],
      ...(camera.lidar && { lidar: { ...camera.lidar, range: camera.range } }),
    };
  });

const profileSchema = z.object({ planner: z.object({ profile: z.string() }) });

export function emptyReplay({ title, source, settings }: LogHeader): Replay {
  return {
    title,
    source,
    settings,
    profile: profileSchema.safeParse(settings).data?.planner.profile,
    craft: craftSchema.safeParse(settings).data,
    duration: 0,
    world: [],
    scripts: [],
    movers: emptySeries(800),
    goals: emptySeries(500),
    vehicle: emptySeries(8000),
    setpoints: emptySeries(8000),
    replans: emptySeries(3000),
    events: emptySeries(500),
    map: { capacity: 500_000, voxel: 0, coarsening: 1, cells: [], from: [], until: [] },
    totals: { distance: 0, topSpeed: 0, replans: 0, failedReplans: 0, replanMs: {} },
    notes: [],
  };
}
