import { rotate, type Pose } from "@goshawk/geometry";
import type { RangeImage, Region } from "../projection/range-image.ts";
import { WallFeet } from "./wall-feet.ts";

/** Blanks are judged in square tiles of about this angle, rad. */
const TILE_ANGLE = 0.018;
/** A far stretch narrower than this may be a hole in an outline, rad. */
const NARROWEST_OPENING = 0.16;
/** A return within this height of the lowest one beneath it is on the ground, m. */
const GROUND = 0.4;

/** A line of tiles across the way down. For each, the level distance and height of its foot, and the lowest height beneath it. */
class Line {
  readonly distance: Float32Array;
  readonly height: Float32Array;
  readonly lowest: Float32Array;
  /** 1 in a blank that is a wall, 0 in any other, and -1 in a tile with a return. */
  readonly wall: Int8Array;

  constructor(length: number) {
    [this.distance, this.height, this.lowest] = [0, 0, 0].map(() => new Float32Array(length));
    this.wall = new Int8Array(length);
  }
}

/**
 * A camera's blank is the sky, or a surface that it cannot match. Such a surface stands on something that it can
 * match, or has an outline. So a blank is as empty as if an upright wall rose from the return at its foot.
 */
export class CameraBlanks {
  private readonly feet: WallFeet = new WallFeet();
  /** For each tile: its nearest return, or NaN; then the depth to which its blanks are empty, negated if a wall is there. */
  private depths: Float32Array = new Float32Array(0);
  private line: Line = new Line(0);
  private below: Line = new Line(0);
  /** For each tile of the line, the level distance per metre of depth. */
  private spread: Float32Array = new Float32Array(0);
  private eroded: Float32Array = new Float32Array(0);
  /** The sensor's forward, left and up in the world, and its position. */
  private readonly pose: Float64Array = new Float64Array(12);
  private readonly ray: Float64Array = new Float64Array(3);

  constructor(private readonly range: number) {}

  /** Replaces each NaN of the image's `clear` within the region, and gives a plain wall its `returns`. */
  fill(image: RangeImage, region: Region, { position, orientation }: Pose): void {
    const tile = Math.max(Math.round(TILE_ANGLE / image.pixelAngle), 1);
    const columns = Math.ceil((region.endU - region.firstU) / tile);
    const rows = Math.ceil((region.endV - region.firstV) / tile);
    if (columns <= 0 || rows <= 0) return;
    if (this.depths.length < columns * rows) this.depths = new Float32Array(columns * rows);
    this.feet.nextFrame();
    if (!this.findNearest(image, region, tile, columns)) return;
    this.pose.set([
      ...rotate(orientation, [1, 0, 0]),
      ...rotate(orientation, [0, 1, 0]),
      ...rotate(orientation, [0, 0, 1]),
      ...position,
    ]);
    this.raiseWalls(image, region, tile, columns, rows);
    const { clear, returns, width } = image;
    const { depths } = this;
    for (let v = region.firstV; v < region.endV; v++) {
      let at = (((v - region.firstV) / tile) | 0) * columns;
      for (let u = region.firstU; u < region.endU; at++) {
        for (const end = Math.min(u + tile, region.endU); u < end; u++) {
          if (!Number.isNaN(clear[v * width + u])) continue;
          clear[v * width + u] = Math.abs(depths[at]);
          if (depths[at] < 0) returns[v * width + u] = -depths[at];
        }
      }
    }
  }

  /** Returns whether there is any blank. */
  private findNearest({ clear, width }: RangeImage, region: Region, tile: number, columns: number): boolean {
    const depths = this.depths.fill(NaN);
    let hasBlank = false;
    for (let v = region.firstV; v < region.endV; v++) {
      let at = (((v - region.firstV) / tile) | 0) * columns;
      for (let u = region.firstU; u < region.endU; at++) {
        let nearest = depths[at];
        for (const end = Math.min(u + tile, region.endU); u < end; u++) {
          const depth = clear[v * width + u];
          // A blocked pixel, at zero, stands for its tile only if nothing else does.
          if (depth > 0) nearest = nearest > 0 && nearest < depth ? nearest : depth;
          else if (depth !== 0) hasBlank = true;
          else if (!(nearest > 0)) nearest = 0;
        }
        depths[at] = nearest;
      }
    }
    return hasBlank;
  }

  /** Goes up the image line by line, along whichever of its axes is the more upright. */
  private raiseWalls(image: RangeImage, region: Region, tile: number, columns: number, rows: number): void {
    // Down, in the image's right and down.
    const [downU, downV] = [this.pose[5], this.pose[8]];
    const isUpright = Math.abs(downV) >= Math.abs(downU);
    const [lines, length] = isUpright ? [rows, columns] : [columns, rows];
    const [down, sideways] = isUpright ? [downV, downU] : [downU, downV];
    const slant = sideways / (Math.abs(down) || 1);
    const opening = Math.min(Math.ceil(NARROWEST_OPENING / (tile * image.pixelAngle)), length);
    const stride = isUpright ? 1 : columns;
    if (this.spread.length !== length) {
      [this.line, this.below] = [new Line(length), new Line(length)];
      [this.spread, this.eroded] = [new Float32Array(length), new Float32Array(length)];
    }
    for (let n = 0; n < lines; n++) {
      const index = down > 0 ? lines - 1 - n : n;
      const shift = n === 0 ? length : Math.round(n * slant) - Math.round((n - 1) * slant);
      const first = isUpright ? index * columns : index;
      let hasBlank = false;
      for (let m = 0; m < length; m++) {
        const u = region.firstU + tile * (isUpright ? m : index) + (tile >> 1);
        const v = region.firstV + tile * (isUpright ? index : m) + (tile >> 1);
        image.directionOf(u, v, this.ray);
        hasBlank = this.stand(first + m * stride, m, m + shift) || hasBlank;
      }
      if (hasBlank) this.closeOpenings(first, stride, opening);
      [this.line, this.below] = [this.below, this.line];
    }
  }

  /** Stands tile `at`, the mth of its line, on tile `foot` of the line below. Returns whether it is blank. */
  private stand(at: number, m: number, foot: number): boolean {
    const { line, below, pose, ray } = this;
    const x = pose[0] * ray[0] + pose[3] * ray[1] + pose[6] * ray[2];
    const y = pose[1] * ray[0] + pose[4] * ray[1] + pose[7] * ray[2];
    const spread = (this.spread[m] = Math.sqrt(x * x + y * y + 1e-6));
    const depth = this.depths[at];
    const hasFoot = foot >= 0 && foot < line.wall.length;
    const lowest = hasFoot ? below.lowest[foot] : Infinity;
    if (depth >= 0) {
      const height = depth * (pose[2] * ray[0] + pose[5] * ray[1] + pose[8] * ray[2]);
      line.distance[m] = depth * spread;
      line.height[m] = height;
      line.lowest[m] = height < lowest && depth <= this.range ? height : lowest;
      line.wall[m] = -1;
      return false;
    }
    const distance = (line.distance[m] = hasFoot ? below.distance[foot] : 0);
    line.lowest[m] = lowest;
    if (!hasFoot || below.wall[foot] >= 0) {
      line.wall[m] = hasFoot ? below.wall[foot] : 0;
      return true;
    }
    const height = below.height[foot];
    const endsGround = distance > 0 && distance < this.range && height < -GROUND && height < lowest + GROUND;
    const along = distance / spread;
    line.wall[m] =
      endsGround && this.feet.isWall(pose[9] + x * along, pose[10] + y * along, distance) ? 1 : 0;
    return true;
  }

  /** Gives each blank tile of the line its depth: the greatest that some stretch, `opening` tiles long, has throughout. */
  private closeOpenings(first: number, stride: number, opening: number): void {
    const { eroded, depths, spread } = this;
    const { distance, wall } = this.line;
    const last = wall.length - opening;
    for (let from = 0; from <= last; from++) {
      let least = distance[from];
      for (let m = from + 1; m < from + opening; m++) if (distance[m] < least) least = distance[m];
      eroded[from] = least;
    }
    for (let m = 0; m < wall.length; m++) {
      if (wall[m] < 0) continue;
      let widest = 0;
      for (let from = Math.max(m - opening + 1, 0); from <= m && from <= last; from++)
        if (eroded[from] > widest) widest = eroded[from];
      depths[first + m * stride] =
        (wall[m] > 0 && widest > distance[m] - GROUND ? -widest : widest) / spread[m];
    }
  }
}
