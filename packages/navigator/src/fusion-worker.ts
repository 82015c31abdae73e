import { scale, yawOf, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import {
  findHeadroom,
  mapCentreFor,
  sensorOptionsOf,
  startBubbleOf,
  type FlightSettings,
} from "@goshawk/planner";
import { Mapper, VoxelMap, type MovingParts } from "@goshawk/voxel-map";
import type { MapChange } from "./events.ts";

export interface FusionJob {
  readonly frame: SensorFrame;
  /** Given with a flight's first frame: the map is emptied, and the bubble around this point is cleared. */
  readonly start?: Vec3;
  /** What to keep out of the map, and to take out of it. */
  readonly moving?: MovingParts;
}

export interface FusionResult {
  readonly frameTime: number;
  /** Where the camera pointed. */
  readonly heading: number;
  readonly change: MapChange;
  readonly ms: number;
}

/** The map slides once the vehicle is this share of its size off centre. */
const SLIDE_AFTER = 1 / 25;
/** Even a noisy sensor has shown the floor within this many frames. */
const FLOOR_FRAMES = 10;

/** Keeps the map around the vehicle and fuses frames into it, on any thread. */
export class FusionWorker {
  private readonly map: VoxelMap;
  private readonly mapper: Mapper;
  private centre?: Vec3;
  /** The start, and the frames left in which to look for a floor close under it. */
  private departure?: { readonly start: Vec3; frames: number };

  constructor(
    private readonly settings: FlightSettings,
    map: ArrayBufferLike,
    private readonly stopwatch: () => number = () => 0,
  ) {
    this.map = VoxelMap.from(map);
    this.mapper = new Mapper(this.map, sensorOptionsOf(settings));
  }

  run({ frame, start, moving }: FusionJob): FusionResult {
    const startedAt = this.stopwatch();
    if (start !== undefined) this.begin(start);
    this.follow(frame.pose.position);
    const obstacles = this.mapper.fuse(frame, moving);
    this.makeHeadroom();
    const { voxel, window } = this.map;
    return {
      frameTime: frame.time,
      heading: yawOf(frame.pose.orientation),
      change: { ...obstacles, voxel, min: scale(window.min, voxel), max: scale(window.max, voxel) },
      ms: this.stopwatch() - startedAt,
    };
  }

  private begin(start: Vec3): void {
    const { radius, halfHeight } = startBubbleOf(this.settings);
    this.centre = undefined;
    this.mapper.forget();
    this.follow(start);
    this.mapper.assumeFree(start, radius, halfHeight);
    this.departure = { start, frames: FLOOR_FRAMES };
  }

  private makeHeadroom(): void {
    const { departure } = this;
    if (departure === undefined || departure.frames-- <= 0) return;
    const headroom = findHeadroom(this.settings, this.map, departure.start);
    if (headroom === undefined) return;
    this.mapper.assumeFree(headroom.centre, headroom.radius, headroom.halfHeight);
    this.departure = undefined;
  }

  private follow(position: Vec3): void {
    const wanted = mapCentreFor(this.settings, position);
    const { mapSize } = this.settings.planner;
    if (this.centre?.every((value, axis) => Math.abs(value - wanted[axis]) < SLIDE_AFTER * mapSize[axis]))
      return;
    this.centre = wanted;
    this.mapper.centreOn(wanted);
  }
}
