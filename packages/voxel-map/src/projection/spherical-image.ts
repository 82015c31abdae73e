import type { RangeImage } from "./range-image.ts";

/** 1.5° each: a Mid-360 puts two or three beams of a sweep in one, and it is a voxel wide at 4 m. */
const COLUMNS = 240;
const TABLE = 4096;

/** A cloud, sorted by azimuth and elevation. Depth is along the ray. Column 0 begins straight behind the sensor. */
export class SphericalImage implements RangeImage {
  readonly width: number = COLUMNS;
  readonly height: number;
  readonly isAllRound: boolean = true;
  readonly pixelAngle: number = (2 * Math.PI) / COLUMNS;
  /** Beams seldom repeat from sweep to sweep, so they miss less than a pixel's width. */
  readonly resolution: number = this.pixelAngle / 3;
  readonly returns: Float32Array;
  readonly clear: Float32Array;
  readonly depth: Float64Array = new Float64Array(1);
  /** These stand in for asin and atan2: the row, or -1, by the sine of the elevation; the column by y ÷ (|x| + |y|). */
  private readonly rows: Int16Array;
  private readonly columns: Int16Array;
  private readonly rowAngle: number;

  constructor(private readonly elevation: readonly [low: number, high: number]) {
    const [low, high] = elevation;
    this.height = Math.max(Math.round((high - low) / this.pixelAngle), 1);
    this.rowAngle = (high - low) / this.height;
    this.returns = new Float32Array(this.width * this.height);
    this.clear = new Float32Array(this.returns.length);
    this.rows = Int16Array.from({ length: 2 * TABLE + 1 }, (_, n) => {
      const angle = Math.asin(n / TABLE - 1);
      return angle < low || angle > high ? -1 : Math.min(Math.floor(this.rowOf(angle)), this.height - 1);
    });
    this.columns = Int16Array.from({ length: 4 * TABLE + 1 }, (_, n) => {
      const turn = n / TABLE - 2;
      const y = Math.abs(turn) <= 1 ? turn : Math.sign(turn) * 2 - turn;
      return Math.min(
        Math.floor(this.columnOf(Math.atan2(y || 1e-9 * turn, 1 - Math.abs(turn)))),
        COLUMNS - 1,
      );
    });
  }

  rowOf(elevation: number): number {
    return (this.elevation[1] - elevation) / this.rowAngle;
  }

  columnOf(azimuth: number): number {
    return (Math.PI - azimuth) / this.pixelAngle;
  }

  project(x: number, y: number, z: number): number {
    const range = (this.depth[0] = Math.sqrt(x * x + y * y + z * z));
    const row = range > 0 ? this.rows[((z / range + 1) * TABLE + 0.5) | 0] : -1;
    if (row < 0) return -1;
    const share = y / (Math.abs(x) + Math.abs(y) + 1e-30);
    const turn = x >= 0 ? share : y >= 0 ? 2 - share : -2 - share;
    return row * COLUMNS + this.columns[((turn + 2) * TABLE + 0.5) | 0];
  }

  directionOf(u: number, v: number, ray: Float64Array): void {
    const azimuth = Math.PI - (u + 0.5) * this.pixelAngle;
    const elevation = this.elevation[1] - (v + 0.5) * this.rowAngle;
    ray[0] = Math.cos(elevation) * Math.cos(azimuth);
    ray[1] = Math.cos(elevation) * Math.sin(azimuth);
    ray[2] = Math.sin(elevation);
  }
}
