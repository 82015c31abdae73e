import type { CloudFrame, Pose } from "@goshawk/geometry";
import { CameraBlanks } from "../measurement/camera-blanks.ts";
import { fillLidarBlanks } from "../measurement/lidar-blanks.ts";
import { ReturnFilter } from "../measurement/return-filter.ts";
import { clearUpTo, type SensorModel } from "../measurement/sensor-model.ts";
import { Ball } from "../projection/ball.ts";
import type { Region } from "../projection/range-image.ts";
import { sensorView } from "../projection/sensor-view.ts";
import { SphericalImage } from "../projection/spherical-image.ts";
import type { RayTracer } from "./ray-tracer.ts";
import type { Rays, Sweep } from "./sweep.ts";

/** Rays that are traced in full, for the sweep to spread from. */
const SCOUTS = 400;
/** Stands in `returns` for the airframe, which hides all that is behind it, m. */
const BLOCKED = 1e-6;

/** Gathers the evidence of a cloud. Without a view, only the rays of its points free anything. */
export class CloudFusion implements Rays {
  private readonly filter: ReturnFilter;
  private readonly image: SphericalImage;
  private readonly blanks: CameraBlanks;
  private places: Int32Array = new Int32Array(0);
  /** The view's eye, forward, left and up. */
  private readonly frame: Float64Array = new Float64Array(12);

  constructor(
    private readonly tracer: RayTracer,
    private readonly sweep: Sweep,
    private readonly sensor: SensorModel,
    private readonly voxel: number,
  ) {
    this.blanks = new CameraBlanks(sensor.range);
    this.filter = new ReturnFilter(sensor);
    this.image = new SphericalImage(
      sensor.view?.kind === "lidar" ? sensor.view.elevation : [-Math.PI / 2, Math.PI / 2],
    );
  }

  gather({ pose, points }: CloudFrame): void {
    const { tracer, sensor, voxel, image, sweep } = this;
    const view = sensorView(pose, tracer.evidence.corner, voxel);
    // From farther off, quarters of cells would wrap around in 32 bits.
    if (view.eye.some((value) => Math.abs(value) > 2 ** 28)) return;
    this.frame.set([...view.eye, ...view.forward, ...view.left, ...view.up]);
    const canTrace = tracer.startFrom(view.eye);
    const stride = sensor.view === undefined ? 1 : Math.ceil(points.length / 3 / SCOUTS);
    const hasReturns = this.markReturns(points, canTrace ? stride : 0);
    sweep.weighHits(image, view);
    // A cloud with nothing in it is more likely a fault than an empty world.
    if (!canTrace || !hasReturns) return;
    this.fillBlanks(pose);
    sweep.run(image, view, new Ball(view.eye, sensor.range / voxel), sensor.view && this);
  }

  /** A ray through a cell's centre stays in that cell's pixel. */
  aimAt(wanted: number, x: number, y: number, z: number, ascending: boolean): void {
    const { frame, image, voxel, sensor, tracer } = this;
    const { ray, evidence } = tracer;
    const word = evidence.wordAt(x, y, z);
    const toMetres = voxel * voxel;
    const dy = y + 0.5 - frame[1];
    const dz = z + 0.5 - frame[2];
    while (wanted !== 0) {
      const bit = 31 - Math.clz32(ascending ? wanted & -wanted : wanted);
      wanted ^= 1 << bit;
      const dx = x + bit + 0.5 - frame[0];
      const pixel = image.project(
        (dx * frame[3] + dy * frame[4] + dz * frame[5]) * toMetres,
        (dx * frame[6] + dy * frame[7] + dz * frame[8]) * toMetres,
        (dx * frame[9] + dy * frame[10] + dz * frame[11]) * toMetres,
      );
      const range = image.depth[0];
      if (pixel < 0 || !(image.clear[pixel] > range)) continue;
      ray[0] = dx / range;
      ray[1] = dy / range;
      ray[2] = dz / range;
      ray[3] = range - voxel / 2;
      ray[4] = clearUpTo(Math.min(image.clear[pixel], sensor.range), sensor);
      tracer.trace();
      wanted &= ~evidence.crossed[word];
    }
  }

  /** Traces every `stride`th ray, or none if that is zero. Returns whether any point is not the airframe's. */
  private markReturns(points: Float32Array, stride: number): boolean {
    const { frame, image, filter, sensor, tracer } = this;
    const { evidence, ray } = tracer;
    const returns = image.returns.fill(NaN);
    if (this.places.length < points.length) this.places = new Int32Array(points.length);
    const { places } = this;
    let end = 0;
    let count = 0;
    ray[3] = 0;
    for (let n = 0; n < points.length; n += 3) {
      const x = points[n];
      const y = points[n + 1];
      const z = points[n + 2];
      if (!Number.isFinite(x + y + z)) continue;
      const pixel = image.project(x, y, z);
      const range = image.depth[0];
      if (range === 0) continue;
      const isAirframe = filter.isAirframe(x, y, z, range);
      if (pixel >= 0 && !(returns[pixel] < range)) returns[pixel] = isAirframe ? BLOCKED : range;
      if (isAirframe) continue;
      const dx = frame[3] * x + frame[6] * y + frame[9] * z;
      const dy = frame[4] * x + frame[7] * y + frame[10] * z;
      const dz = frame[5] * x + frame[8] * y + frame[11] * z;
      const i = Math.floor(4 * (frame[0] + dx) + 1) | 0;
      const j = Math.floor(4 * (frame[1] + dy) + 1) | 0;
      if (range <= sensor.range && (i | j) >>> 13 === 0) {
        places[end++] = i | (j << 16);
        places[end++] = Math.floor(4 * (frame[2] + dz) + 1);
      }
      if (count++ % stride !== 0) continue;
      ray[0] = dx / range;
      ray[1] = dy / range;
      ray[2] = dz / range;
      ray[4] = clearUpTo(Math.min(range, sensor.range), sensor);
      tracer.trace();
    }
    evidence.markReturns(places, end);
    return count > 0;
  }

  private fillBlanks(pose: Pose): void {
    const { image } = this;
    const { view: field } = this.sensor;
    image.clear.set(image.returns);
    if (field === undefined) return;
    const region: Region = {
      firstU: Math.ceil(image.columnOf(field.azimuth / 2) - 1e-6),
      endU: Math.floor(image.columnOf(-field.azimuth / 2) + 1e-6),
      firstV: Math.max(Math.ceil(image.rowOf(field.elevation[1]) - 1e-6), 0),
      endV: Math.floor(image.rowOf(field.elevation[0]) + 1e-6),
    };
    if (field.kind === "lidar") return fillLidarBlanks(image, region, field.gap);
    // A cloud does not say where its camera's view ends, but it ends as far above the axis as below.
    const lowest = Math.floor(image.returns.findLastIndex((range) => range > 0) / image.width);
    const firstV = Math.max(region.firstV, image.height - 1 - lowest);
    this.blanks.fill(image, { ...region, firstV }, pose);
  }
}
