import { add, distance, dot, norm, scale, wrapAngle, type Vec3 } from "@goshawk/geometry";
import type { UprightBox } from "@goshawk/voxel-map";
import { boxAround } from "./detection/body-box.ts";
import type { Extent } from "./detection/extent.ts";
import { MotionCue } from "./detection/motion-cue.ts";
import type { Edge, Outline } from "./detection/outline.ts";
import type { Samples } from "./detection/samples.ts";
import { HEIGHT, VELOCITY, WIDTH, type Face } from "./filter/kalman.ts";
import { MotionFilter } from "./filter/motion-filter.ts";
import type { Mover } from "./mover.ts";
import type { TrackerSettings } from "./settings.ts";

/** Of a body that was never seen before, m/s and m. */
const FIRST_DEVIATION = { level: 1, upright: 0.6, position: 0.5, size: 0.25 };
/** Seconds for which frames must show motion: three of a camera's, or two sweeps; twice that once it is `established` as still. */
const CONFIRMATION = { seconds: 0.09, frames: 2, deviations: 1.5, established: 0.8 };
/** A noisy camera sees no motion along its rays in any one pixel, but does in the mean range of a whole body. */
const DRIFT = { seconds: 0.5, speed: 0.6, deviations: 2.5, noise: 0.05 };
/** A body is at rest below this share of `minSpeed`, or if no frame has shown motion for this long, s. */
const REST = { share: 0.7, uncued: 1.5 };
/** Seconds for which one that has stopped is still reported, while the map takes it in. */
const HANDOVER = 0.5;
/** Seconds after which an unseen body is dropped if it was still, or if its place is seen to be empty. */
const LOST = 0.25;
/** An outline that differs by this much from the last is another part of a body, or another group, m. */
const RESHAPED = 0.12;
/** The most by which a turn changes a velocity between two frames, m/s. */
const SWERVE = 3;
/** The share of its half width by which a body seems to change per radian that it is gone round, and for how long it keeps changing one way. */
const ASPECT = { share: 0.4, seconds: 0.4 };
const TRAIL = { seconds: 1.5, spacing: 0.1 };
/** What the filter cannot know of a centre: bodies are not boxes, and a sweep takes time, m. */
const MISFIT = 0.02;
/** The floor stays in the map up to this height, m. */
const FLOOR = 0.17;

/** One compact body, moving or not. */
export class Track {
  readonly filter: MotionFilter;
  readonly cue: MotionCue = new MotionCue();
  readonly firstSeen: number;
  lastSeen: number;
  isMoving: boolean = false;
  /** Around the returns that the last frame had of it. */
  box: UprightBox | undefined;
  private time: number;
  private isGrounded: boolean = false;
  private evidence: number = 0;
  private cuedFrames: number = 0;
  private lastCue: number = -Infinity;
  private lastFast: number = -Infinity;
  private wholeFor: number = 0;
  private stoppedAt: number = -Infinity;
  private emptyFor: number = 0;
  private bearing: number = 0;
  private period: number = 0;
  private trail: { time: number; readonly box: UprightBox }[] = [];

  constructor(
    readonly id: number,
    { cos, sin, near, left, right, top, bottom }: Extent,
    { view: { eye, time } }: Samples,
    private readonly settings: TrackerSettings,
  ) {
    const [width, height] = [(left - right) / 2, (top - bottom) / 2];
    const [along, across] = [near + width, (left + right) / 2];
    const centre = [
      eye[0] + cos * along - sin * across,
      eye[1] + sin * along + cos * across,
      eye[2] + bottom + height,
    ];
    const { level, upright, position, size } = FIRST_DEVIATION;
    this.filter = new MotionFilter(
      [...centre, 0, 0, 0, width, height],
      [position, position, position, level, level, upright, size, size],
      settings,
    );
    this.time = this.firstSeen = this.lastSeen = time;
  }

  get halfWidth(): number {
    return this.filter.estimate.state[WIDTH];
  }

  get halfHeight(): number {
    return this.filter.estimate.state[HEIGHT];
  }

  get isReported(): boolean {
    return this.isMoving || this.time - this.stoppedAt < HANDOVER;
  }

  get isStirring(): boolean {
    return this.isReported || this.evidence > 0 || this.time - this.lastCue < LOST;
  }

  get isLost(): boolean {
    return (
      this.emptyFor > LOST || this.time - this.lastSeen > (this.isReported ? this.settings.memory : LOST)
    );
  }

  get mover(): Mover {
    const { filter, halfWidth, time, lastSeen } = this;
    const { acceleration } = this.settings;
    return {
      id: this.id,
      time,
      position: filter.vector(0),
      velocity: filter.vector(VELOCITY),
      halfSize: [halfWidth, halfWidth, this.halfHeight],
      seenFor: lastSeen - this.firstSeen,
      unseenFor: time - lastSeen,
      positionDeviation: add(filter.deviations(0), [MISFIT, MISFIT, MISFIT]),
      velocityDeviation: filter.deviations(VELOCITY),
      acceleration: [acceleration, acceleration, this.isGrounded ? 0 : acceleration],
    };
  }

  advanceTo(time: number): void {
    this.period = time - this.time;
    this.filter.advance(this.period, this.isGrounded);
    this.time = time;
    this.box = undefined;
  }

  miss({ view }: Samples): void {
    this.wholeFor = 0;
    if (view.seesThrough(...this.filter.vector(0), 0, 0)) this.emptyFor += this.period;
  }

  /** Returns the places where it has been mapped, if this frame shows it to be a mover. */
  observe(outline: Outline, isCued: boolean, samples: Samples): UprightBox[] {
    const { left, right, front } = outline;
    this.allowForAspect(outline.extent);
    // A corner of a body, at the edge of the view or of a nearer thing, does not show how tall it is.
    const [top, bottom] = [outline.top, outline.bottom].map((edge) =>
      (left.isOpen && right.isOpen) || edge.offset > this.filter.estimate.offsetOf(edge.normal) - RESHAPED
        ? edge
        : { ...edge, isOpen: false },
    );
    this.filter.update([
      ...this.facesOf(left, right, [0, 1, WIDTH]),
      ...this.facesOf(top, bottom, [2, HEIGHT]),
      ...(front.isOpen ? [this.allowingJump(front, [0, 1])] : []),
    ]);
    if (bottom.isOpen) this.isGrounded = outline.isGrounded;
    this.lastSeen = this.time;
    this.emptyFor = 0;
    this.wholeFor = left.isOpen && right.isOpen ? this.wholeFor + this.period : 0;
    this.box = boxAround(outline, samples, this.halfWidth, -FLOOR);
    if (!this.isMoving) this.leaveTrail(boxAround(outline, samples, this.halfWidth, FLOOR));
    this.judge(isCued, outline, samples.view.deviationAt(outline.extent.depth));
    return this.isMoving ? this.trail.splice(0).map(({ box }) => box) : [];
  }

  /** A box seen from another side has another width and seems to have another centre, and that is no motion. */
  private allowForAspect({ cos, sin }: Extent): void {
    const bearing = Math.atan2(sin, cos);
    const unseen = this.time - this.lastSeen;
    const change = ASPECT.share * this.halfWidth * wrapAngle(bearing - this.bearing);
    if (unseen > 0) this.filter.loosen([0, 1, WIDTH], change ** 2 * Math.max(ASPECT.seconds / unseen, 1));
    this.bearing = bearing;
  }

  private judge(isCued: boolean, { extent, left, right, top, bottom }: Outline, noise: number): void {
    const { time, filter, settings } = this;
    // The centre of a standing body rises as more of it comes into view.
    const [vx, vy, vz] = filter.vector(VELOCITY);
    const velocity: Vec3 = [vx, vy, this.isGrounded ? 0 : vz];
    const speed = norm(velocity);
    const deviations =
      speed === 0 ? 0 : speed / Math.sqrt(filter.varianceAlong(VELOCITY, scale(velocity, 1 / speed)));
    const across: Vec3 = [-extent.sin, extent.cos, 0];
    const sideways = Math.abs(dot(velocity, across)) / Math.sqrt(filter.varianceAlong(VELOCITY, across));
    const drifts =
      noise > DRIFT.noise &&
      this.wholeFor >= DRIFT.seconds &&
      speed > DRIFT.speed &&
      deviations > DRIFT.deviations;
    const shows = isCued || drifts;
    const step = Math.min(this.period, CONFIRMATION.seconds);
    this.evidence = Math.min(Math.max(this.evidence + (shows ? step : -step), 0), 2 * CONFIRMATION.seconds);
    this.cuedFrames = this.evidence === 0 && !shows ? 0 : this.cuedFrames + Number(shows);
    if (shows) this.lastCue = time;
    if (speed > REST.share * settings.minSpeed) this.lastFast = time;
    if (!this.isMoving) {
      const needed =
        (noise < DRIFT.noise && time - this.firstSeen > CONFIRMATION.established ? 2 : 1) *
        CONFIRMATION.seconds;
      const isShown = shows && this.evidence >= needed && this.cuedFrames >= CONFIRMATION.frames;
      // A sliver, a tree, or a window onto a surface has no velocity of its own.
      const isBody =
        2 * this.halfHeight <= settings.maxHeight &&
        Math.min(left.offset + right.offset, top.offset + bottom.offset) >= settings.minSize &&
        (left.isOpen || right.isOpen);
      this.isMoving =
        isBody &&
        isShown &&
        speed > settings.minSpeed &&
        Math.max(deviations, sideways) > CONFIRMATION.deviations;
    } else if (
      time - this.lastFast > settings.settleTime ||
      time - this.lastCue > settings.settleTime + REST.uncued
    ) {
      this.isMoving = false;
      this.stoppedAt = time;
    }
  }

  /** An edge that is not open says only that the body reaches that far. */
  private facesOf(one: Edge, other: Edge, indices: readonly number[]): Face[] {
    const { filter } = this;
    const [first, second] = [one, other].map(
      ({ normal, offset }) => offset - filter.estimate.offsetOf(normal),
    );
    const growth = (first + second) / 2;
    const isKnown = growth > 0 || (one.isOpen && other.isOpen);
    if (isKnown && Math.abs(growth) > RESHAPED + one.deviation) filter.loosen(indices, growth ** 2);
    return [one, other].flatMap((edge, side) => {
      if (edge.isOpen) return this.allowingJump(edge, indices);
      return (side === 0 ? first : second) > 2 * edge.deviation
        ? { ...edge, deviation: 2 * edge.deviation }
        : [];
    });
  }

  /** A face that has leapt farther than any turn could take it is another part of the body, or of another. */
  private allowingJump(face: Face, indices: readonly number[]): Face {
    const { filter } = this;
    const jump = face.offset - filter.estimate.offsetOf(face.normal);
    const deviation = Math.sqrt(filter.varianceAlong(0, face.normal));
    const plausible = 2 * (face.deviation + deviation) + SWERVE * (this.time - this.lastSeen);
    if (Math.abs(jump) > plausible) filter.loosen(indices, jump ** 2);
    return face;
  }

  private leaveTrail(box: UprightBox): void {
    const { trail, time } = this;
    const last = trail.at(-1);
    if (last && distance(last.box.centre, box.centre) < TRAIL.spacing) last.time = time;
    else trail.push({ time, box });
    while (time - trail[0].time > TRAIL.seconds) trail.shift();
  }
}
