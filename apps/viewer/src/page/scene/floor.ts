import * as three from "three";
import type { Replay } from "../../replay/replay.ts";
import { COLOR } from "../palette.ts";
import { ORDER, type SceneFrame } from "./layer.ts";
import { isLevel } from "./world-layer.ts";

const SQUARE = 5;
const SQUARES = 60;

/** The height of the ground in the scene: a level plane, else z = 0 if that is near, else below the start. */
export function floorHeight({ world }: Replay, { origin }: SceneFrame): number {
  const ground = world.find(isLevel)?.pose.position[2] ?? 0;
  return Math.abs(ground - origin[2]) < 30 ? ground - origin[2] : -1;
}

/** A grid of 5 m squares that fades into the fog. */
export class Floor {
  readonly root: three.LineSegments = new three.LineSegments(
    gridLines(),
    new three.LineBasicMaterial({ color: COLOR.grid, depthWrite: false }),
  );

  constructor(
    private readonly height: number,
    private readonly frame: SceneFrame,
  ) {
    this.root.renderOrder = ORDER.floor;
  }

  /** It moves by whole squares, so that it seems endless and its lines stay on round coordinates. */
  centreOn({ x, y }: three.Vector3): void {
    const snap = (value: number, origin: number): number =>
      SQUARE * Math.round((value + origin) / SQUARE) - origin;
    this.root.position.set(snap(x, this.frame.origin[0]), snap(y, this.frame.origin[1]), this.height);
  }
}

/** Square by square: some renderers lose a long line that passes behind the camera. */
function gridLines(): three.BufferGeometry {
  const steps = Array.from({ length: SQUARES }, (_, index) => SQUARE * (index - SQUARES / 2));
  const ends = steps.flatMap((x) =>
    steps.flatMap((y) => [x, y, 0, x + SQUARE, y, 0, x, y, 0, x, y + SQUARE, 0]),
  );
  return new three.BufferGeometry().setAttribute("position", new three.Float32BufferAttribute(ends, 3));
}
