import { clamp, distance, lerp, type Path, type Vec3 } from "@goshawk/geometry";
import { BitGrid, JumpPointSearch, type SearchResult } from "@goshawk/jps";
import type { Box, Cell, VoxelMap } from "@goshawk/voxel-map";
import type { OpenSpace } from "../open-space.ts";

export interface PathResult {
  readonly status: SearchResult["status"];
  /** Present if found; if the budget ran out, it leads as near as the search came. */
  readonly path?: Path;
}

/** Where the search knows better than the map. Replaced, never changed, so that a change shows by identity. */
export interface Amendments {
  /** Each is treated as one more occupied voxel. */
  readonly suspects: readonly Vec3[];
  /** The cells around each are open. */
  readonly opened: readonly Vec3[];
}

export const UNAMENDED: Amendments = { suspects: [], opened: [] };

/** A box of the inflated map as a grid for JPS, addressed in metres. Unknown space is open. */
export class SearchSpace {
  private grid: BitGrid = new BitGrid([1, 1, 1]);
  private min: Cell = [0, 0, 0];
  private loaded?: { readonly contents: string; readonly amendments: Amendments };

  private readonly jps: JumpPointSearch = new JumpPointSearch();
  private readonly map: VoxelMap;

  constructor(
    private readonly open: OpenSpace,
    private readonly budget: number,
  ) {
    this.map = open.map;
  }

  /** Does nothing while the map, the box and the amendments are the same. */
  load(box: Box, amendments: Amendments): this {
    const { map } = this;
    const { min, max } = box;
    const contents = [map.version, ...min, ...max].join();
    if (this.loaded?.contents === contents && this.loaded.amendments === amendments) return this;
    this.loaded = { contents, amendments };
    const size: Cell = [max[0] - min[0], max[1] - min[1], max[2] - min[2]];
    if (size.some((cells, axis) => cells !== this.grid.size[axis])) this.grid = new BitGrid(size);
    this.min = min;
    const [i, j, k] = min;
    const fenced: Int32Array[] = [];
    this.grid.load((y, z, words) => {
      map.inflatedRow(i, j + y, k + z, words);
      if (this.open.fence.isBoundless) return;
      fenced[y] ??= words.map((_, word) => this.open.fencedBits(i + 32 * word, j + y));
      fenced[y].forEach((bits, word) => (words[word] |= bits));
    });
    this.amend(amendments);
    return this;
  }

  /** A point of the rim. */
  get corner(): Vec3 {
    return this.centreOf([0, 0, this.grid.size[2] - 1]);
  }

  private isOpen(point: Vec3): boolean {
    return !this.grid.isBlocked(...this.cellAt(point));
  }

  /** The point itself if it is open, or else the centre of the nearest open cell. */
  nearestOpen(point: Vec3): Vec3 | undefined {
    return this.open.nearestOpen(point, (one) => this.isOpen(one));
  }

  /** An end inside an inflated obstacle is moved to the nearest open cell; the path still starts at `start`. */
  connect(start: Vec3, end: Vec3): PathResult {
    const [from, to] = [this.nearestOpen(start), this.nearestOpen(end)];
    if (from === undefined) return { status: "start-blocked" };
    if (to === undefined) return { status: "goal-blocked" };
    const { status, path } = this.search(from, to);
    return { status, path: path && [start, ...path.slice(path.length > 1 ? 1 : 0)] };
  }

  /** The last sample before the line enters a blocked cell, or its start if that is blocked. */
  firstBlocked(from: Vec3, to: Vec3): Vec3 | undefined {
    const { grid, min } = this;
    const { voxel } = this.map;
    const samples = Math.ceil(distance(from, to) / (0.7 * voxel)) || 1;
    const top = grid.size[2] - 1;
    const [x, y, z] = from.map((value, axis) => value / voxel - min[axis]);
    const [dx, dy, dz] = from.map((value, axis) => (to[axis] - value) / voxel / samples);
    for (let n = 0; n <= samples; n++) {
      if (
        grid.isBlocked(Math.floor(x + n * dx), Math.floor(y + n * dy), clamp(Math.floor(z + n * dz), 0, top))
      ) {
        return lerp(from, to, Math.max(n - 1, 0) / samples);
      }
    }
    return undefined;
  }

  /** JPS between two open points. The path's ends are the points themselves, and its turns are cell centres. */
  search(from: Vec3, to: Vec3): PathResult {
    const result = this.jps.search(this.grid, this.cellAt(from), this.cellAt(to), {
      budget: this.budget,
    });
    if (!("waypoints" in result)) return { status: result.status };
    const turns = result.waypoints.slice(1).map((cell) => this.centreOf(cell));
    return {
      status: result.status,
      path: result.status === "found" ? [from, ...turns.slice(0, -1), to] : [from, ...turns],
    };
  }

  private amend({ suspects, opened }: Amendments): void {
    const { grid, map } = this;
    for (const point of opened)
      this.visitAround(this.cellAt(point), 1, (cell) => grid.setBlocked(...cell, false));
    const reach = map.inflation + map.voxel / 2;
    for (const point of suspects) {
      this.visitAround(this.cellAt(point), Math.ceil(reach / map.voxel), (cell) => {
        if (distance(this.centreOf(cell), point) < reach) grid.setBlocked(...cell);
      });
    }
  }

  /** Heights just outside the grid count as its nearest layer, since the band's edges cut through cells. */
  private cellAt(point: Vec3): Cell {
    const [i, j, k] = this.map.cellAt(point);
    return [i - this.min[0], j - this.min[1], clamp(k - this.min[2], 0, this.grid.size[2] - 1)];
  }

  private centreOf([x, y, z]: Cell): Vec3 {
    return this.map.centreOf([x + this.min[0], y + this.min[1], z + this.min[2]]);
  }

  private visitAround(centre: Cell, reach: number, visit: (cell: Cell) => void): void {
    const low = centre.map((index) => Math.max(index - reach, 0));
    const high = centre.map((index, axis) => Math.min(index + reach, this.grid.size[axis] - 1));
    for (let z = low[2]; z <= high[2]; z++) {
      for (let y = low[1]; y <= high[1]; y++) for (let x = low[0]; x <= high[0]; x++) visit([x, y, z]);
    }
  }
}
