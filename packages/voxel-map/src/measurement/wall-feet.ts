/** Edge of the squares in which feet are remembered, m. A far return's noise is about as large. */
const SQUARE = 0.5;
/** A foot is a wall's once the camera has come this much nearer to it. */
const NEARER = 0.8;
/** Frames for which a foot may go unseen. */
const PATIENCE = 3;

/**
 * Where the ground ends in a blank. The end of a camera's reach moves along with the camera, and so do the
 * holes in its image. An end that stays in place as the camera comes nearer is the foot of a plain wall.
 */
export class WallFeet {
  private readonly feet: Map<number, { farthest: number; frame: number }> = new Map();
  private frame: number = 0;

  nextFrame(): void {
    this.frame++;
    for (const [key, { frame }] of this.feet) if (this.frame - frame > PATIENCE) this.feet.delete(key);
  }

  /** Notes that the ground ends at x, y, which is `distance` from the camera. */
  isWall(x: number, y: number, distance: number): boolean {
    const key = ((Math.floor(y / SQUARE) & 0x7fff) << 15) | (Math.floor(x / SQUARE) & 0x7fff);
    const foot = this.feet.get(key) ?? { farthest: distance, frame: 0 };
    foot.farthest = Math.max(foot.farthest, distance);
    foot.frame = this.frame;
    this.feet.set(key, foot);
    return distance < NEARER * foot.farthest;
  }
}
