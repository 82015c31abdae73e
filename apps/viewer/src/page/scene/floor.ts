import * as three from "three";
import type { Replay } from "../../replay/replay.ts";
import { ORDER, type SceneFrame } from "./layer.ts";
import { isLevel } from "./world-layer.ts";

const SQUARE = 5;
const SQUARES = 400;

/** The height of the ground in the scene: a level plane, else z = 0 if that is near, else below the start. */
export function floorHeight({ world }: Replay, { origin }: SceneFrame): number {
  const ground = world.find(isLevel)?.pose.position[2] ?? 0;
  return Math.abs(ground - origin[2]) < 30 ? ground - origin[2] : -1;
}

/** A grid of 5 m squares that fades into the fog. */
export function floorGrid(height: number, { origin }: SceneFrame): three.Object3D {
  const grid = new three.GridHelper(SQUARE * SQUARES, SQUARES, "#1a2740", "#1a2740").rotateX(Math.PI / 2);
  grid.position.set(-origin[0] % SQUARE, -origin[1] % SQUARE, height);
  grid.material.depthWrite = false;
  grid.renderOrder = ORDER.floor;
  return grid;
}
