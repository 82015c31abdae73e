import type { Surroundings } from "@goshawk/collision";
import {
  angleBetween,
  norm,
  clamp,
  distance,
  dot,
  lerp,
  nearestOnPath,
  pathLength,
  perAxis,
  pointAlong,
  subtract,
  type Path,
  type Vec3,
} from "@goshawk/geometry";
import type { OpenSpace } from "../route/open-space.ts";
import { Trail } from "../route/trail.ts";
import { marginsOf } from "../safety/margins.ts";
import { startBubbleOf } from "../settings/map-layout.ts";
import type { FlightSettings } from "../settings/settings.ts";
import { fieldOfView, isTooSteep } from "./field-of-view.ts";
import { findFrontier, type Frontier } from "./frontier.ts";

export interface Viewpoint {
  readonly position: Vec3;
  /** What is to be seen from there. */
  readonly subject: Vec3;
  /** If so the vehicle backs off facing the subject, without turning. */
  readonly isWaySeen: boolean;
  /** Where to stop on the way back, if braking there tips the sensor up to something that it misses otherwise. */
  readonly nod?: Vec3;
}

/** Viewpoints are tried on rings around the vehicle, of these radii in metres. */
const RINGS: readonly number[] = [0.8, 1.4, 2.2, 3.4, 5];
const BEARINGS = 16;
/** And at these slopes. Under a roof of unseen space, the only way out may be down. */
const RAMPS: readonly number[] = [0, 0.15, -0.2, -0.6];
/** The unseen part of this much of the route is what a viewpoint should show, m. */
const STRETCH = 2.5;
/** Two stops take as long as this much more flight, m. */
const STOPS = 4;
/** A way that is not seen yet may be blocked, and takes two turns, so it counts this many times. */
const UNSEEN_WAY = 2;
/** The voxel that holds the vehicle up counts as this many other points. */
const BLOCKER = 3;
/** A move that promises nothing still rocks the sensor, and gets the corridor out of its rut. */
const ANY_MOVE = 0.1;
/** A stop after this many metres brakes about as hard as any. */
const NOD = 1;
/** A retreat goes this far, m. */
const RETREAT = 1.5;
const GRAVITY = 9.81;

/** Chooses the next best view: the place that shows most of what holds the vehicle up, for the time that going there takes. */
export class ViewpointFinder {
  private readonly ball: number;
  private visited: Vec3[] = [];
  private readonly trail: Trail;

  constructor(
    private readonly settings: FlightSettings,
    private readonly surroundings: Surroundings,
    private readonly space: OpenSpace,
  ) {
    this.ball = marginsOf(settings).path;
    this.trail = new Trail(this.ball);
  }

  /** `origin` is the middle of the start bubble, which was never seen. */
  find(path: Path, { length, blocker }: Frontier, origin: Vec3): Viewpoint | undefined {
    const [here] = path;
    const unseen = this.unseenAlong(path, length);
    const subject = blocker ?? pointAlong(path, length + STRETCH / 2).point;
    const gainOf = (isShown: (point: Vec3) => boolean): number =>
      unseen.filter(isShown).length + (blocker !== undefined && isShown(blocker) ? BLOCKER : 0) + ANY_MOVE;
    const isBeside = !isTooSteep(this.settings.camera, here, subject);
    const onward = subtract(pointAlong(path, this.ball).point, here);
    let best: Viewpoint | undefined;
    let most = 0;
    for (const position of this.candidatesAround(here)) {
      const way: Path = [here, position];
      // What bars the route from the side bars every way on. What is overhead can be passed under.
      if (isBeside && dot(subtract(position, here), onward) > 0) continue;
      if (!this.isOpenBetween(here, position)) continue;
      const inWay = findFrontier(this.surroundings, way, marginsOf(this.settings).ball, Infinity).blocker;
      if (inWay !== undefined && !this.shows(here, inWay, inWay, 0) && !this.leaves(way, inWay)) continue;
      const isWaySeen =
        inWay === undefined &&
        distance(nearestOnPath(way, origin).point, origin) > startBubbleOf(this.settings).radius;
      const nod = lerp(position, here, Math.min(NOD / distance(position, here), 1 / 3));
      const pitch = this.pitchOf([position, nod], subject);
      const isPlain = (point: Vec3): boolean => this.shows(position, subject, point, 0);
      const [plain, nodding] = [
        gainOf(isPlain),
        gainOf((point) => isPlain(point) || this.shows(nod, subject, point, pitch)),
      ];
      const metres =
        (STOPS + distance(here, position) + distance(position, subject)) *
        (inWay === undefined ? 1 : UNSEEN_WAY);
      if (nodding / metres <= most) continue;
      most = nodding / metres;
      best = { position, subject, isWaySeen, nod: nodding > plain ? nod : undefined };
    }
    if (best !== undefined) this.visited = [...this.visited.slice(-BEARINGS), best.position];
    return best;
  }

  /** Notes where the vehicle is, for `retreat`. */
  pass(position: Vec3): void {
    this.trail.extendTo(position);
  }

  /** For a vehicle that has no straight way out: the way that it came is open, however it bends. */
  retreat([here]: Path, subject: Vec3): Viewpoint | undefined {
    const position = this.trail.points.findLast(
      (point) => distance(point, here) > RETREAT && this.space.isOpen(point),
    );
    return position && { position, subject, isWaySeen: true };
  }

  /** How far the sensor tips up as the vehicle brakes at the end of a way, facing the subject, in radians. */
  private pitchOf([from, to]: Path, subject: Vec3): number {
    const { acceleration, jerk } = this.settings.vehicle.limits;
    const move = subtract(to, from);
    // The peak of a move from rest to rest at full jerk.
    const peak = Math.min(Math.cbrt((jerk[0] ** 2 * norm(move)) / 2), acceleration[0]);
    return Math.atan((peak * Math.cos(angleBetween(move, subtract(subject, from)))) / GRAVITY);
  }

  private candidatesAround(here: Vec3): Vec3[] {
    const [low, high] = this.settings.planner.altitude;
    return RINGS.flatMap((radius) =>
      Array.from({ length: RAMPS.length * BEARINGS }, (_, n): Vec3 => {
        const angle = (2 * Math.PI * n) / BEARINGS;
        const height = here[2] + RAMPS[Math.floor(n / BEARINGS)] * radius;
        return [
          here[0] + radius * Math.cos(angle),
          here[1] + radius * Math.sin(angle),
          clamp(height, low, high),
        ];
      }),
    ).filter((point) => this.visited.every((old) => distance(old, point) > this.ball / 2));
  }

  /** Unknown points at the top, bottom and sides of the ball. */
  private unseenAlong(path: Path, from: number): Vec3[] {
    const { ball, space } = this;
    const points: Vec3[] = [];
    for (let length = from; length < Math.min(from + STRETCH, pathLength(path) + ball); length += ball) {
      const { point } = pointAlong(path, length);
      for (let n = 0; n < 6; n++)
        points.push(perAxis((axis) => point[axis] + (axis === n >> 1 ? (n & 1 ? ball : -ball) : 0)));
    }
    return points.filter((point) => space.map.stateOf(space.map.cellAt(point)) === "unknown");
  }

  private shows(eye: Vec3, subject: Vec3, point: Vec3, pitch: number): boolean {
    const { map } = this.space;
    const [x, y, z] = subtract(point, eye);
    const range = Math.hypot(x, y, z);
    const { camera } = this.settings;
    const aside = angleBetween([x, y, 0], [subject[0] - eye[0], subject[1] - eye[1], 0]);
    const isInRange = range < camera.range && range > camera.minRange;
    if (!isInRange || aside > fieldOfView(camera).side || isTooSteep(camera, eye, point, pitch)) return false;
    return this.isClear(eye, point, (sample) => (map.occupiedBits(...map.cellAt(sample)) & 1) === 0);
  }

  /** Whether a way that starts beside unknown space leads away from that, into what is seen to be free. */
  private leaves(way: Path, unknown: Vec3): boolean {
    const passes = distance(nearestOnPath(way, unknown).point, unknown);
    if (passes < distance(way[0], unknown) - this.space.map.voxel / 2) return false;
    return this.surroundings.nearestUnknown(way[1], this.ball) === undefined;
  }

  private isOpenBetween(from: Vec3, to: Vec3): boolean {
    return this.isClear(
      to,
      from,
      (sample) => this.space.isOpen(sample) || distance(sample, from) < this.ball / 2,
    );
  }

  private isClear(from: Vec3, to: Vec3, isPassed: (sample: Vec3) => boolean): boolean {
    const samples = Math.ceil(distance(from, to) / this.space.map.voxel);
    for (let n = 0; n < samples; n++) if (!isPassed(lerp(from, to, n / samples))) return false;
    return true;
  }
}
