import { distance, radians, subtract, type SensorFrame } from "@goshawk/geometry";
import { ReturnFilter, type MovingParts, type SensorOptions, type UprightBox } from "@goshawk/voxel-map";
import { z } from "zod";
import { Association, LEAST_SAMPLES } from "./association.ts";
import { Extent } from "./detection/extent.ts";
import { Ground } from "./detection/ground.ts";
import { outlineOf, type Outline } from "./detection/outline.ts";
import { Samples } from "./detection/samples.ts";
import { INTERVAL, ViewHistory } from "./detection/view-history.ts";
import { VELOCITY } from "./filter/kalman.ts";
import type { Mover } from "./mover.ts";
import { trackerSchema, type TrackerOptions, type TrackerSettings } from "./settings.ts";
import { Track } from "./track.ts";

export interface TrackerUpdate extends MovingParts {
  readonly movers: readonly Mover[];
}

/** Bounds the work of a frame in a thicket. What is not followed stays in the map. */
const MOST_TRACKS = 96;
/** Two movers in one place are one unless their velocities differ by more, m/s. */
const SAME_VELOCITY = 0.5;
/** A track with less than this share of another's width, and younger than so many seconds, may be a side of it. */
const NARROW = 0.65;
const YOUNG = 0.6;
/** New bodies are taken up within this share of the range; beyond it the end of the samples cuts into them. */
const FARTHEST = 1.15;

/** Follows every compact body in view, and reports those that move. It needs no map. */
export class Tracker {
  private readonly settings: TrackerSettings;
  private readonly range: number;
  private readonly history: ViewHistory;
  private readonly samples: Samples;
  private readonly ground: Ground = new Ground();
  private readonly association: Association;
  private tracks: Track[] = [];
  private nextId: number = 1;
  private time: number = -Infinity;

  constructor(sensor: SensorOptions = {}, options: TrackerOptions = {}) {
    const parsed = trackerSchema.safeParse(options);
    if (!parsed.success) throw new RangeError(z.prettifyError(parsed.error));
    const { positionError, attitudeError, timingError } = (this.settings = parsed.data);
    const filter = new ReturnFilter(sensor);
    this.range = filter.sensor.range;
    this.history = new ViewHistory(filter, {
      position: positionError,
      attitude: radians(attitudeError),
      timing: timingError,
    });
    this.samples = new Samples(filter);
    this.association = new Association(this.settings);
  }

  /** Give it every frame, in order. It keeps no reference to the frame's buffer. */
  update(frame: SensorFrame): TrackerUpdate {
    if (!(frame.time > this.time))
      throw new RangeError(`a frame's time went from ${this.time} to ${frame.time}`);
    this.time = frame.time;
    const { history, samples, tracks } = this;
    // While nothing stirs, only the frames that the history keeps are looked at.
    const mayRest =
      frame.time - history.present.time < INTERVAL && !tracks.some(({ isStirring }) => isStirring);
    if (!this.settings.enabled || mayRest) return { movers: [], bodies: [], trails: [] };
    history.add(frame);
    samples.take(frame, history.present, history.nearest);
    this.ground.mark(samples);
    for (const track of tracks) track.advanceTo(frame.time);
    const trails = this.association
      .share(samples, history, tracks)
      .flatMap((cells, index) => this.follow(index, cells));
    this.tracks = tracks.filter(
      (track) => !track.isLost && !tracks.some((other) => this.repeats(track, other)),
    );
    this.addNewcomers();
    return {
      movers: this.tracks.filter(({ isReported }) => isReported).map(({ mover }) => mover),
      bodies: this.tracks.flatMap(({ isMoving, box }) => (isMoving && box) || []),
      trails,
    };
  }

  private follow(index: number, cells: Int32Array): UprightBox[] {
    const { samples, history } = this;
    const track = this.tracks[index];
    if (cells.length < LEAST_SAMPLES) {
      track.miss(samples);
      return [];
    }
    const outline = this.outline(new Extent(samples, cells, 0, cells.length), index, track.halfWidth);
    return track.observe(outline, track.cue.shows(samples, cells, cells.length, history), samples);
  }

  private addNewcomers(): void {
    const { samples, history, tracks } = this;
    const found = this.association.unclaimed(samples).sort((a, b) => a.extent.depth - b.extent.depth);
    for (const { cells, extent } of found) {
      if (tracks.length >= MOST_TRACKS || extent.depth > FARTHEST * this.range) return;
      for (const cell of cells) this.association.owners[cell] = MOST_TRACKS;
      const outline = this.outline(extent, MOST_TRACKS, (extent.left - extent.right) / 2);
      for (const cell of cells) this.association.owners[cell] = -1;
      const track = new Track(this.nextId, extent, samples, this.settings);
      const isCued = track.cue.shows(samples, cells, cells.length, history);
      // With neither side free, it is most likely a piece of wall between two nearer things.
      if (!isCued && !outline.left.isOpen && !outline.right.isOpen) continue;
      track.observe(outline, isCued, samples);
      if (tracks.some((other) => this.repeats(track, other))) continue;
      tracks.push(track);
      this.nextId++;
    }
  }

  private outline(extent: Extent, owner: number, halfWidth: number): Outline {
    const { owners } = this.association;
    return outlineOf(this.samples, extent, (cell) => owners[cell] === owner, halfWidth, this.ground.height);
  }

  /** Whether a track is a second one on the body that another, better known, follows. */
  private repeats(track: Track, other: Track): boolean {
    if (track === other || other.box === undefined || other.isLost) return false;
    if (track.isReported !== other.isReported ? track.isReported : track.box && track.id < other.id)
      return false;
    const [x, y, up] = subtract(track.filter.vector(0), other.filter.vector(0));
    const [narrow, wide] = [
      Math.min(track.halfWidth, other.halfWidth),
      Math.max(track.halfWidth, other.halfWidth),
    ];
    // The side of a box, seen at a graze, is a narrow surface of its own that touches only its corner.
    const isSide = narrow < NARROW * wide;
    if (Math.hypot(x, y) > (isSide ? Math.SQRT2 * wide + narrow : wide)) return false;
    if (Math.abs(up) > track.halfHeight + other.halfHeight) return false;
    return (
      !track.isReported ||
      (isSide && track.lastSeen - track.firstSeen < YOUNG) ||
      distance(track.filter.vector(VELOCITY), other.filter.vector(VELOCITY)) < SAME_VELOCITY
    );
  }
}
