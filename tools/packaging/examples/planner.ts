import { findCollision, Surroundings } from "@goshawk/collision";
import { pinhole, radians, type Vec3 } from "@goshawk/geometry";
import { BitGrid, JumpPointSearch, type Cell } from "@goshawk/jps";
import { endPosition, endTime, hover, JerkPrimitiveSolver, splice, stateAt } from "@goshawk/primitives";
import { Mapper, VoxelMap } from "@goshawk/voxel-map";

const start: Vec3 = [0, 0, 1];
const goal: Vec3 = [6, 0, 1];
const radius = 0.2;

// Map one depth image, of a post 3 m ahead. The camera cannot see the space around itself.
const map = VoxelMap.create({ voxel: 0.1, size: [16, 16, 4], inflation: 0.6 });
const mapper = new Mapper(map, { range: 10 });
mapper.centreOn(start);
mapper.assumeFree(start, 1, 0.6);
const depth = new Float32Array(320 * 240).fill(Infinity);
for (let row = 0; row < 240; row++) depth.fill(3, row * 320 + 156, row * 320 + 170);
const pose = { position: start, orientation: [0, 0, 0, 1] } as const;
mapper.fuse({ kind: "depth", time: 0, pose, intrinsics: pinhole(320, 240, radians(120)), depth });

// Search one layer of the inflated map, taking unknown space to be free.
const { min, max } = map.window;
const layer = map.cellAt(start)[2];
const grid = new BitGrid([max[0] - min[0], max[1] - min[1], 1]);
grid.load((y, _z, words) => map.inflatedRow(min[0], min[1] + y, layer, words));
const inGrid = ([i, j]: Cell): Cell => [i - min[0], j - min[1], 0];
const path = new JumpPointSearch().search(grid, inGrid(map.cellAt(start)), inGrid(map.cellAt(goal)));
if (path.status !== "found") throw new Error(path.status);

// Fly from waypoint to waypoint, but only through space that was seen to be free: not behind the post.
const each: Vec3 = [5, 5, 5];
const limits = { velocity: each, acceleration: each, jerk: each, descentAcceleration: 5 };
const solver = new JerkPrimitiveSolver(limits);
let flight = hover(start, 0);
for (const [x, y] of path.waypoints.slice(1)) {
  const now = endTime(flight);
  const leg = solver.solve(stateAt(flight, now), map.centreOf([min[0] + x, min[1] + y, layer]), now);
  if (leg.status !== "found" || findCollision(new Surroundings(map), leg.trajectory, radius)) break;
  flight = splice(flight, leg.trajectory, 0);
}
console.log(`Safe as far as ${endPosition(flight).map((metres) => metres.toFixed(2))}`);
