import { hover, stateAt } from "@goshawk/primitives";
import { seededRandom } from "@goshawk/testing";
import { Mapper, VoxelMap } from "@goshawk/voxel-map";
import { mapCentreFor, mapOptionsOf, settingsSchema, withAltitudeBand } from "../src/index.ts";
import { OpenSpace } from "../src/route/open-space.ts";
import { SearchSpace, UNAMENDED } from "../src/route/jps/search-space.ts";

export const START = [0.03, 0.04, 1.1];
export const AT_REST = {
  time: 0,
  start: stateAt(hover(START, 0), 0),
  committed: hover(START, 0),
  facing: [0, 0, 0],
  suspects: [],
};
/** Returns at these places make a voxel's shape the whole cube. */
const FILLING = [0.1, 0.4, 0.6, 0.9].flatMap((y) => [0.1, 0.9].map((side) => [side, y, side]));

/** A small map in which everything is known. Obstacles are fences: upright strips of whole voxels between two points of the plan. */
export class KnownWorld {
  /** Centres of the occupied voxels at the start's height. */
  posts = [];

  constructor(planner = {}, vehicle = {}) {
    const settings = settingsSchema.parse({
      vehicle,
      planner: { voxel: 0.2, mapSize: [12, 12, 4], memorySize: 30, altitude: [0.8, 1.4], ...planner },
    });
    this.settings = withAltitudeBand(settings, []);
    this.map = VoxelMap.create(mapOptionsOf(this.settings));
    this.mapper = new Mapper(this.map, { range: 20 });
    this.mapper.centreOn(mapCentreFor(this.settings, START));
    this.mapper.assumeFree(START, 20, 5);
  }

  addFence([x0, y0], [x1, y1]) {
    const cells = [];
    for (let share = 0; share <= 1; share += 0.1 / (Math.hypot(x1 - x0, y1 - y0) + 0.1)) {
      for (let z = -1; z < 1; z += 0.15)
        cells.push(this.map.cellAt([x0 + share * (x1 - x0), y0 + share * (y1 - y0), z + START[2]]));
    }
    const points = cells.flatMap((cell) =>
      FILLING.flatMap((offset) =>
        offset.map((share, axis) => (cell[axis] + share) * this.map.voxel - START[axis]),
      ),
    );
    const { added } = this.mapper.fuse({
      kind: "cloud",
      time: 0,
      pose: { position: START, orientation: [0, 0, 0, 1] },
      points: Float32Array.from(points),
    });
    for (let i = 0; i < added.length; i += 3)
      if (added[i + 2] === 5) this.posts.push(this.map.centreOf([...added.subarray(i, i + 3)]));
    return this;
  }

  /** Random fences that keep away from the start. */
  scatter(seed, count) {
    const random = seededRandom(seed);
    for (let n = 0; n < count; n++) {
      const [bearing, range, half] = [7 * random(), 1.3 + 3.5 * random(), 0.2 + 1.5 * random()];
      const [x, y] = [Math.cos(bearing), Math.sin(bearing)];
      this.addFence(
        [range * x - half * y, range * y + half * x],
        [range * x + half * y, range * y - half * x],
      );
    }
    return this;
  }

  get open() {
    return new OpenSpace(this.map, this.settings);
  }

  get space() {
    return new SearchSpace(this.open, 1e6).load(this.open.around(this.map.window), UNAMENDED);
  }

  /** The least distance in plan from densely sampled points of a path to an occupied voxel. */
  clearanceOf(path) {
    let least = Infinity;
    path.slice(1).forEach((to, segment) => {
      const from = path[segment];
      const samples = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / 0.05) || 1;
      for (let n = 0; n <= samples; n++) {
        const [x, y] = [0, 1].map((axis) => from[axis] + ((to[axis] - from[axis]) * n) / samples);
        for (const post of this.posts)
          least = Math.min(
            least,
            Math.max(Math.abs(post[0] - x) - 0.1, 0) ** 2 + Math.max(Math.abs(post[1] - y) - 0.1, 0) ** 2,
          );
      }
    });
    return Math.sqrt(least);
  }
}
