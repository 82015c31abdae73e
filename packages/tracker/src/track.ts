import { add, distance, dot, norm, scale, type Vec3 } from "@goshawk/geometry";
import type { UprightBox } from "@goshawk/voxel-map";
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
/** Seconds for which frames must show motion: three of a camera's, or two sweeps. */
const CONFIRMATION = { seconds: 0.09, frames: 2, deviations: 1.5 };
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
const SLIVER = 0.12;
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
    if (view.seesThrough(...this.filter.vector(0), 0)) this.emptyFor += this.period;
  }

  /** Returns the places where it has been mapped, if this frame shows it to be a mover. */
  observe(outline: Outline, isCued: boolean, samples: Samples): UprightBox[] {
    const { left, right, top, bottom, front } = outline;
    this.filter.update([
      ...this.facesOf(left, right, [0, 1, WIDTH]),
      ...this.facesOf(top, bottom, [2, HEIGHT]),
      ...(front.isOpen ? [this.allowingJump(front, [0, 1])] : []),
    ]);
    if (bottom.isOpen) this.isGrounded = outline.isGrounded;
    this.lastSeen = this.time;
    this.emptyFor = 0;
    this.wholeFor = left.isOpen && right.isOpen ? this.wholeFor + this.period : 0;
    this.box = this.boxAround(outline, samples, -FLOOR);
    if (!this.isMoving) this.leaveTrail(this.boxAround(outline, samples, FLOOR));
    this.judge(isCued, outline, samples.view.deviationAt(outline.extent.depth));
    return this.isMoving ? this.trail.splice(0).map(({ box }) => box) : [];
  }

  private judge(isCued: boolean, { extent, left, right, top, bottom }: Outline, noise: number): void {
    const { time, filter, settings } = this;
    const velocity = filter.vector(VELOCITY);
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
      const isShown =
        shows && this.evidence >= CONFIRMATION.seconds && this.cuedFrames >= CONFIRMATION.frames;
      // A sliver, or a window onto a surface, has no velocity of its own.
      const isBody =
        left.offset + right.offset > SLIVER &&
        top.offset + bottom.offset > SLIVER &&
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

  /** A grounded body's box ends `aboveGround`. */
  private boxAround(
    { extent, bottom, isGrounded }: Outline,
    { view, pitch }: Samples,
    aboveGround: number,
  ): UprightBox {
    const { cos, sin, near, far, left, right, depth } = extent;
    const { eye } = view;
    const slack = 0.03 + 1.2 * pitch * depth;
    const noise = view.deviationAt(depth);
    // Returns that graze its sides lie as far back as its centre.
    const [from, to] = [near - slack - noise, Math.max(far, near + this.halfWidth) + slack + noise];
    const [along, across] = [(from + to) / 2, (left + right) / 2];
    const high = eye[2] + extent.top + slack;
    const low = isGrounded ? aboveGround - bottom.offset : eye[2] + extent.bottom - slack;
    const centre: Vec3 = [
      eye[0] + cos * along - sin * across,
      eye[1] + sin * along + cos * across,
      (low + high) / 2,
    ];
    return {
      centre,
      yaw: Math.atan2(sin, cos),
      halfSize: [(to - from) / 2, (left - right) / 2 + slack, Math.max(high - low, 0) / 2],
    };
  }

  private leaveTrail(box: UprightBox): void {
    const { trail, time } = this;
    const last = trail.at(-1);
    if (last && distance(last.box.centre, box.centre) < TRAIL.spacing) last.time = time;
    else trail.push({ time, box });
    while (time - trail[0].time > TRAIL.seconds) trail.shift();
  }
}
