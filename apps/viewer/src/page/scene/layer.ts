import type { Vec3 } from "@goshawk/geometry";
import { Vector3, type Object3D } from "three";
import type { Replay } from "../../replay/replay.ts";

export type LayerName =
  "world" | "map" | "movers" | "trail" | "fieldOfView" | "goal" | "spheres" | "paths" | "parts" | "rejected";

/** A part of the scene. The legend finds what it hides by the names of objects within `root`. */
export interface Layer {
  readonly root: Object3D;
  refresh?(): void;
  show?(time: number): void;
}

/** Solids are drawn see-through, over the paths behind them and under the map on their surface. */
export const ORDER = { floor: -1, worldDepth: 1, world: 2, map: 3, overlay: 4 } as const;

/** The graphics card has single precision, so the scene is drawn around a point near the flight. */
export class SceneFrame {
  readonly origin: Vec3;

  constructor({ vehicle, replans, goals, map }: Replay) {
    const cell = map.voxel * map.coarsening;
    const [i = 0, j = 0, k = 0] = map.cells;
    const near = vehicle.rows[0]?.position ?? replans.rows[0]?.report.start ?? goals.rows[0]?.position;
    const [x, y, z] = near ?? [i * cell, j * cell, k * cell];
    this.origin = [Math.round(x), Math.round(y), z];
  }

  place(point: Vec3): Vector3 {
    return new Vector3(point[0] - this.origin[0], point[1] - this.origin[1], point[2] - this.origin[2]);
  }
}
