import { findContradictions, mapOptionsOf, type FlightSettings } from "@goshawk/planner";
import { VoxelMap } from "@goshawk/voxel-map";

/** The buffer that a FusionWorker and a PlanWorker share. It can cross threads wherever SharedArrayBuffer exists. */
export function createSharedMap(settings: FlightSettings): ArrayBufferLike {
  const contradictions = findContradictions(settings);
  if (contradictions.length > 0) throw new RangeError(contradictions.join("\n"));
  return VoxelMap.create({ ...mapOptionsOf(settings), shared: typeof SharedArrayBuffer !== "undefined" })
    .buffer;
}
