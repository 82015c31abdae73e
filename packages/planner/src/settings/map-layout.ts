import { clamp, norm, type Vec3 } from "@goshawk/geometry";
import type { MapOptions } from "@goshawk/voxel-map";
import { fieldOfView } from "../gaze/field-of-view.ts";
import { marginsOf, verticalGrowthOf, visibleSlope } from "../safety/margins.ts";
import type { FlightSettings } from "./settings.ts";

/** The heights that the ball can reach from within the band, and a few voxels more. */
function heightsOfInterest(settings: FlightSettings): readonly [number, number] {
  const { altitude, voxel } = settings.planner;
  const beyond = marginsOf(settings).path + verticalGrowthOf(settings) + 2 * voxel;
  return [altitude[0] - beyond, altitude[1] + beyond];
}

/** The map that the planner needs. It is no taller than the altitude band calls for. */
export function mapOptionsOf(settings: FlightSettings): MapOptions {
  const { altitude, voxel, mapSize, memorySize, profile } = settings.planner;
  const [low, high] = heightsOfInterest(settings);
  const { wall, path } = marginsOf(settings);
  // The search tries points half a voxel apart, so it needs a quarter less to find every gap that the corridor fits.
  // A noisy sensor's surfaces thicken as the vehicle comes near, and would wedge it in such a gap.
  const isExact = settings.camera.noise === 0 && settings.camera.rangeNoise === 0;
  return {
    voxel,
    size: [mapSize[0], mapSize[1], Math.min(mapSize[2], high - low)],
    inflation: profile === "agile" && isExact ? wall - voxel / 4 : path,
    inflatedBetween: [altitude[0] - voxel, altitude[1] + voxel],
    halfSteps: profile === "agile",
    memory: profile === "agile" && memorySize > 0 ? [memorySize, memorySize, high - low] : [0, 0, 0],
  };
}

/** Where to centre the map for a vehicle at `position`. */
export function mapCentreFor(settings: FlightSettings, [x, y, z]: Vec3): Vec3 {
  const [low, high] = heightsOfInterest(settings);
  const half = Math.min(settings.planner.mapSize[2], high - low) / 2;
  return [x, y, clamp(z, low + half, high - half)];
}

/**
 * The upright cylinder around the start that is taken as free unseen.
 * It is the smallest from which the ball can move level into the camera's view.
 */
export function startBubbleOf(settings: FlightSettings): {
  readonly radius: number;
  readonly halfHeight: number;
} {
  const { camera, planner } = settings;
  const halfHeight = marginsOf(settings).path + planner.voxel / 2;
  const slack = halfHeight + planner.voxel + Math.abs(camera.mount.position[2]);
  const toView = Math.max(slack / visibleSlope(settings), slack / Math.sin(fieldOfView(camera).side));
  return { radius: toView + norm([camera.mount.position[0], camera.mount.position[1], 0]), halfHeight };
}
