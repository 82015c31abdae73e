import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import { z } from "zod";
import { boxAt, intersect, perAxis, slabsOutside, type Box, type Cell } from "./box.ts";
import { fuseCloud } from "./cloud-fusion.ts";
import { fuseDepth } from "./depth-fusion.ts";
import { Evidence } from "./evidence.ts";
import { Inflation } from "./inflation.ts";
import { viewLayers, type Layers } from "./layers.ts";
import { RayTracer } from "./ray-tracer.ts";
import { sensorModelSchema, type SensorModel } from "./sensor-view.ts";
import type { VoxelMap } from "./voxel-map.ts";

export type SensorOptions = z.input<typeof sensorModelSchema>;

/** i, j, k of each voxel that became occupied, and of each that ceased to be. */
export interface ObstacleChange {
  readonly added: Int32Array;
  readonly removed: Int32Array;
}

/** The memory's edges are far from the vehicle and long, so it slides seldom. In cells. */
const MEMORY_SLACK = 64;

/** The one writer of a map. It holds the map's lock only to publish, not while it traces rays. */
export class Mapper {
  private readonly layers: Layers;
  private readonly evidence: Evidence;
  private readonly tracer: RayTracer;
  private readonly inflation: Inflation;
  private readonly sensor: SensorModel;
  private frames: number = 0;

  constructor(
    private readonly map: VoxelMap,
    sensor: SensorOptions = {},
  ) {
    const parsed = sensorModelSchema.safeParse(sensor);
    if (!parsed.success) throw new RangeError(z.prettifyError(parsed.error));
    this.sensor = parsed.data;
    this.layers = viewLayers(map.buffer);
    this.evidence = new Evidence(this.layers.window);
    this.tracer = new RayTracer(this.evidence);
    this.inflation = new Inflation(this.layers);
  }

  /** Makes everything unknown. */
  forget(): void {
    const { free, occupied, inflated } = this.layers;
    this.evidence.cells.fill(0);
    this.write(() => [free, occupied, inflated].forEach((layer) => layer.fill(0)));
  }

  /** Slides the window to be centred on a point. What stays inside is kept, and what enters is not free. */
  centreOn(point: Vec3): void {
    if (!point.every((value) => Math.abs(value / this.map.voxel) < 2 ** 30)) {
      throw new RangeError(`cannot centre the map on ${point.join(", ")}`);
    }
    const { window, memory, free } = this.layers;
    const centre = this.map.cellAt(point);
    const origin = perAxis((axis) => centre[axis] - (window.size[axis] >> 1));
    const leaving = slabsOutside(window.box, boxAt(origin, window.size));
    if (leaving.length === 0) return;
    const memoryOrigin = perAxis((axis) => {
      const centred = centre[axis] - (memory.size[axis] >> 1);
      const slack = Math.min(MEMORY_SLACK, (memory.size[axis] - window.size[axis]) >> 1);
      return Math.abs(centred - memory.origin[axis]) > slack ? centred : memory.origin[axis];
    });
    for (const slab of leaving) window.clearBytes(this.evidence.cells, slab);
    this.write(() => {
      for (const slab of leaving) window.clearBits(free, slab);
      window.origin.set(origin);
      this.inflation.slideTo(memoryOrigin);
    });
  }

  /** Takes the unknown voxels that touch an upright cylinder as free, unseen. A hit in one still counts. */
  assumeFree(centre: Vec3, radius: number, halfHeight: number): void {
    const { window, voxel } = this.layers;
    const extent = (axis: number): number => (axis === 2 ? halfHeight : radius);
    const gap = (cell: number, axis: number): number =>
      Math.max(Math.abs((cell + 0.5) * voxel - centre[axis]) - voxel / 2, 0);
    const { min, max } = intersect(window.box, {
      min: perAxis((axis) => Math.floor((centre[axis] - extent(axis)) / voxel)),
      max: perAxis((axis) => Math.ceil((centre[axis] + extent(axis)) / voxel)),
    });
    for (let y = min[1]; y < max[1]; y++) {
      for (let x = min[0]; x < max[0]; x++) {
        if (Math.hypot(gap(x, 0), gap(y, 1)) >= radius) continue;
        for (let k = min[2]; k < max[2]; k++) this.evidence.miss(window.index(x, y, k));
      }
    }
    this.evidence.settle(() => false);
    this.write(() => this.publish());
  }

  /** A sensor outside the window marks obstacles in it, but frees nothing. */
  fuse(frame: SensorFrame): ObstacleChange {
    refuseMalformed(frame);
    if (frame.kind === "depth") fuseDepth(this.tracer, frame, this.sensor, this.map.voxel, this.frames++);
    else fuseCloud(this.tracer, frame, this.sensor, this.map.voxel);
    return this.write(() => this.publish());
  }

  private write<T>(change: () => T): T {
    return this.map.locked(() => {
      this.layers.version[0]++;
      return change();
    });
  }

  private publish(): ObstacleChange {
    const { window, memory, free, occupied } = this.layers;
    const { newlyFree, newlyOccupied } = this.evidence;
    const added: number[] = [];
    const removed: number[] = [];
    for (let word = 0; word < free.length; word++) {
      if ((newlyFree[word] | newlyOccupied[word]) === 0) continue;
      const x = window.xOf(word << 5);
      const y = window.yOf(word << 5);
      const k = window.zOf(word << 5);
      const remembered = memory.index(x, y, k) >> 5;
      const appeared = newlyOccupied[word] & ~occupied[remembered];
      const vanished = newlyFree[word] & occupied[remembered];
      free[word] = (free[word] | newlyFree[word]) & ~newlyOccupied[word];
      occupied[remembered] ^= appeared | vanished;
      newlyFree[word] = newlyOccupied[word] = 0;
      if (appeared !== 0) this.inflation.add(appeared, x, y, k);
      listCells(added, appeared, x, y, k);
      listCells(removed, vanished, x, y, k);
    }
    if (removed.length > 0) this.inflation.redo(boundsOf(removed));
    return { added: Int32Array.from(added), removed: Int32Array.from(removed) };
  }
}

function refuseMalformed(frame: SensorFrame): void {
  const { position, orientation } = frame.pose;
  if (!position.every(Number.isFinite) || !(Math.abs(Math.hypot(...orientation) - 1) < 1e-3)) {
    throw new RangeError(
      `the pose (${position.join(", ")}; ${orientation.join(", ")}) needs a finite position and a unit quaternion`,
    );
  }
  if (frame.kind === "cloud") return;
  const { width, height, fx, fy, cx, cy } = frame.intrinsics;
  if (frame.depth.length !== width * height) {
    throw new RangeError(`a ${width} × ${height} frame cannot have ${frame.depth.length} depths`);
  }
  if (!(fx > 0 && fy > 0 && Number.isFinite(fx + fy + cx + cy))) {
    throw new RangeError(`fx ${fx}, fy ${fy}, cx ${cx}, cy ${cy} is not a calibrated camera`);
  }
}

function listCells(list: number[], word: number, x: number, y: number, k: number): void {
  for (let bits = word; bits !== 0; bits &= bits - 1) list.push(x + 31 - Math.clz32(bits & -bits), y, k);
}

function boundsOf(cells: readonly number[]): Box {
  const extreme = (pick: (a: number, b: number) => number): Cell =>
    perAxis((axis) => {
      let value = cells[axis];
      for (let i = axis; i < cells.length; i += 3) value = pick(value, cells[i]);
      return value;
    });
  const highest = extreme(Math.max);
  return { min: extreme(Math.min), max: perAxis((axis) => highest[axis] + 1) };
}
