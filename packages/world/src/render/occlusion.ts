import type { Canvas } from "./canvas.ts";

const TILE_BITS = 3;
const TILE = 1 << TILE_BITS;

/** Tells whether what is already drawn hides a box, from the farthest pixel of each tile of the image. */
export class Occlusion {
  private readonly columns: number;
  /** No pixel of the tile has a lesser inverse depth. Drawing only raises pixels, so this stays true. */
  private readonly floor: Float32Array;
  /** The pixel that was farthest at the last look. While it is still far, the tile needs no new look. */
  private readonly witness: Int32Array;

  constructor(private readonly canvas: Canvas) {
    const { width, height } = canvas.view.intrinsics;
    this.columns = Math.ceil(width / TILE);
    this.floor = new Float32Array(this.columns * Math.ceil(height / TILE));
    this.witness = new Int32Array(this.floor.length).map(
      (_, tile) => TILE * (Math.floor(tile / this.columns) * width + (tile % this.columns)),
    );
  }

  clear(): void {
    this.floor.fill(0);
  }

  /** True only if the box that the view has framed can change no pixel. */
  hidesFramedBox(): boolean {
    const { view, pixels } = this.canvas;
    const { left, right, top, bottom, nearest } = view;
    for (let row = top >> TILE_BITS; row <= bottom >> TILE_BITS; row++) {
      for (let column = left >> TILE_BITS; column <= right >> TILE_BITS; column++) {
        const tile = row * this.columns + column;
        if (this.floor[tile] >= nearest) continue;
        if (pixels[this.witness[tile]] < nearest) return false;
        this.survey(tile, column * TILE, row * TILE);
        if (this.floor[tile] < nearest) return false;
      }
    }
    return true;
  }

  private survey(tile: number, left: number, top: number): void {
    const { pixels, width, view } = this.canvas;
    const right = Math.min(left + TILE, width);
    const bottom = Math.min(top + TILE, view.intrinsics.height);
    let witness = top * width + left;
    let least = pixels[witness];
    for (let v = top; v < bottom; v++) {
      for (let at = v * width + left, end = v * width + right; at < end; at++) {
        if (pixels[at] >= least) continue;
        least = pixels[at];
        witness = at;
      }
    }
    this.floor[tile] = least;
    this.witness[tile] = witness;
  }
}
