import { add, perAxis, scale, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import { boxAt, intersect, slabsOutside } from "./box.ts";
import { Inflation } from "./inflation.ts";
import { CloudFusion } from "./integration/cloud-fusion.ts";
import { DepthFusion } from "./integration/depth-fusion.ts";
import { Evidence } from "./integration/evidence.ts";
import { Publisher, type ObstacleChange } from "./integration/publisher.ts";
import { RayTracer } from "./integration/ray-tracer.ts";
import { Sweep } from "./integration/sweep.ts";
import { viewLayers, type Layers } from "./layers.ts";
import { sensorModelOf, type SensorOptions } from "./measurement/sensor-model.ts";
import { BoxTest, cellsAround, type MovingParts, type UprightBox } from "./moving-parts.ts";
import type { VoxelMap } from "./voxel-map.ts";

/** The memory's edges are far from the vehicle and long, so it slides seldom. In cells. */
const MEMORY_SLACK = 64;

/** The one writer of a map. It holds the map's lock only to publish, not while it traces rays. */
export class Mapper {
  private readonly layers: Layers;
  private readonly evidence: Evidence;
  private readonly inflation: Inflation;
  private readonly cloudFusion: CloudFusion;
  private readonly depthFusion: DepthFusion;
  private readonly publisher: Publisher;

  constructor(
    private readonly map: VoxelMap,
    sensor: SensorOptions = {},
  ) {
    const model = sensorModelOf(sensor);
    this.layers = viewLayers(map.buffer);
    this.evidence = new Evidence(this.layers.window);
    this.inflation = new Inflation(this.layers);
    this.publisher = new Publisher(this.layers, this.evidence, this.inflation);
    const tracer = new RayTracer(this.evidence);
    const sweep = new Sweep(this.layers, this.evidence, this.publisher.unconfirmed, model);
    this.depthFusion = new DepthFusion(tracer, sweep, model, map.voxel);
    this.cloudFusion = new CloudFusion(tracer, sweep, model, map.voxel);
  }

  /** Makes everything unknown. */
  forget(): void {
    const { free, doubted, occupied, inflated } = this.layers;
    // Pages that are never written take no memory, and most of the memory's never are.
    if (this.map.version === 0) return;
    this.write(() =>
      [free, doubted, occupied, ...inflated, this.publisher.unconfirmed].forEach((layer) => layer.fill(0)),
    );
  }

  /** Slides the window to be centred on a point. What stays inside is kept, and what enters is not free. */
  centreOn(point: Vec3): void {
    if (!point.every((value) => Math.abs(value / this.map.voxel) < 2 ** 30)) {
      throw new RangeError(`cannot centre the map on ${point.join(", ")}`);
    }
    const { window, memory, free, doubted } = this.layers;
    const centre = this.map.cellAt(point);
    const origin = perAxis((axis) => centre[axis] - (window.size[axis] >> 1));
    const leaving = slabsOutside(window.box, boxAt(origin, window.size));
    if (leaving.length === 0) return;
    const memoryOrigin = perAxis((axis) => {
      const centred = centre[axis] - (memory.size[axis] >> 1);
      const slack = Math.min(MEMORY_SLACK, (memory.size[axis] - window.size[axis]) >> 1);
      return Math.abs(centred - memory.origin[axis]) > slack ? centred : memory.origin[axis];
    });
    this.write(() => {
      for (const layer of [free, doubted, this.publisher.unconfirmed, this.publisher.displaced])
        leaving.forEach((slab) => window.clearBits(layer, slab));
      window.origin.set(origin);
      this.inflation.slideTo(memoryOrigin);
    });
  }

  /** Takes the unknown voxels that touch an upright cylinder as free, unseen. A hit in one still counts. */
  assumeFree(centre: Vec3, radius: number, halfHeight: number): void {
    if (!centre.every(Number.isFinite) || !(radius >= 0 && halfHeight >= 0)) {
      throw new RangeError(
        `radius ${radius} and half height ${halfHeight} at ${centre.join(", ")} is no cylinder`,
      );
    }
    const { window, voxel } = this.layers;
    const extent = (axis: number): number => (axis === 2 ? halfHeight : radius);
    const gap = (cell: number, axis: number): number =>
      Math.max(Math.abs((cell + 0.5) * voxel - centre[axis]) - voxel / 2, 0);
    const { min, max } = intersect(window.box, {
      min: perAxis((axis) => Math.floor((centre[axis] - extent(axis)) / voxel)),
      max: perAxis((axis) => Math.ceil((centre[axis] + extent(axis)) / voxel)),
    });
    const { evidence } = this;
    const [i, j, k] = evidence.corner;
    for (let y = min[1]; y < max[1]; y++) {
      for (let x = min[0]; x < max[0]; x++) {
        if (Math.hypot(gap(x, 0), gap(y, 1)) >= radius) continue;
        for (let z = min[2]; z < max[2]; z++)
          evidence.crossed[evidence.wordAt(x - i, y - j, z - k)] |= 1 << x;
      }
    }
    this.write(() => this.publisher.publish());
  }

  /** A sensor outside the window marks obstacles in it, but frees nothing. */
  fuse(frame: SensorFrame, moving?: MovingParts): ObstacleChange {
    refuseMalformed(frame);
    if (moving?.trails.length) this.write(() => moving.trails.forEach((trail) => this.retract(trail)));
    this.evidence.moving = moving?.bodies.length ? this.cellTest(moving.bodies) : undefined;
    if (frame.kind === "depth") this.depthFusion.gather(frame);
    else this.cloudFusion.gather(frame);
    return this.write(() => this.publisher.publish());
  }

  /** Takes the lowest corner of a cell, in metres from the evidence's, and holds those within half a cell of a box. */
  private cellTest(boxes: readonly UprightBox[]): BoxTest {
    const { voxel } = this.map;
    return new BoxTest(boxes, scale(add(this.evidence.corner, [0.5, 0.5, 0.5]), voxel), voxel / 2);
  }

  private retract(trail: UprightBox): void {
    const { window, voxel } = this.layers;
    const { min, max } = intersect(window.box, cellsAround(trail, voxel));
    const test = this.cellTest([trail]);
    const [i, j, k] = this.evidence.corner;
    for (let z = min[2]; z < max[2]; z++) {
      for (let y = min[1]; y < max[1]; y++) {
        for (let x = min[0]; x < max[0]; x++) {
          if (test.holds((x - i) * voxel, (y - j) * voxel, (z - k) * voxel)) this.publisher.retract(x, y, z);
        }
      }
    }
  }

  private write<T>(change: () => T): T {
    return this.map.locked(() => {
      this.layers.version[0]++;
      return change();
    });
  }
}

function refuseMalformed(frame: SensorFrame): void {
  const { position, orientation } = frame.pose;
  if (!position.every(Number.isFinite) || !(Math.abs(Math.hypot(...orientation) - 1) < 1e-3)) {
    throw new RangeError(
      `the pose (${position.join(", ")}; ${orientation.join(", ")}) needs a finite position and a unit quaternion`,
    );
  }
  if (frame.kind === "cloud") {
    if (frame.points.length % 3 === 0) return;
    throw new RangeError(
      `a cloud has three numbers for each point, so it cannot have ${frame.points.length}`,
    );
  }
  const { width, height, fx, fy, cx, cy } = frame.intrinsics;
  if (
    !Number.isInteger(width) ||
    !Number.isInteger(height) ||
    width < 1 ||
    frame.depth.length !== width * height
  ) {
    throw new RangeError(`a ${width} × ${height} frame cannot have ${frame.depth.length} depths`);
  }
  if (!(fx > 0 && fy > 0 && Number.isFinite(fx + fy + cx + cy))) {
    throw new RangeError(`fx ${fx}, fy ${fy}, cx ${cx}, cy ${cy} is not a calibrated camera`);
  }
}
