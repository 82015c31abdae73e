import { add, clamp, norm, scale, type Path, type Vec3 } from "@goshawk/geometry";
import type { Box } from "@goshawk/voxel-map";
import { fieldOfView } from "../gaze/field-of-view.ts";
import { COMFORT_SECONDS, marginsOf } from "../safety/margins.ts";
import type { FlightSettings } from "../settings/settings.ts";
import { brakingTime, topSpeed } from "../trajectory/top-speed.ts";
import { OcclusionPrior } from "./occlusion.ts";
import type { OpenSpace } from "./open-space.ts";
import { SlabPrior } from "./slabs.ts";

/** Added for each blocked sample. It outweighs any open route, so that `cost % BLOCKED` is the cost without them. */
export const BLOCKED = 2 ** 24;

// The detour to expect for each metre, in metres. These are fitted on generated worlds.
/** Through any unseen space, */
const UNSEEN = 0.3;
/** and more where the hidden side of an obstacle may be, or probably is; */
const OCCLUDED: readonly number[] = [0, 0.4, 1.5];
/** up or down through unseen space, which is seen last; */
const UNSEEN_RISE = 1.5;
/** into unseen space that is too near and too steep for the sensor, which takes a back-off to see; */
const BLIND = 2;
/** and where the vehicle was held up, which is nearly sure to happen again. */
const SUSPECT = 25;

/** Metres to the nearest stairs, for a route that runs into a floor or a ceiling. */
const STOREY_DETOUR = 12;
/** Flying beside an obstacle takes this much longer, since the corridor keeps room on that side. */
const BESIDE = 0.03;
/** The level run that a climb lacks is flown out and back, with a turn between. */
const SWITCHBACK = 2;
/** The share of the view's slope that a ramp uses. The rest shows the top of the ball in time. */
const SLOPE_SHARE = 0.7;
/** No room is long enough for ramps under a flatter view. Such a sensor sees the second slope as the vehicle brakes and speeds up. */
const FLATTEST_RAMP = 0.27;
const NODDING_SLOPE = 0.7;
/** Samples are this many cells apart, so that none is skipped; every third also looks around. */
const STEP = 0.7;
const STRIDE = 3;

/** The one cost of a route: the time that it is expected to take, in metres of flight at cruising speed. */
export class TravelCost {
  readonly cruise: number;
  /** The steepest slopes at which unseen space is seen in time. */
  private readonly climb: number;
  private readonly descent: number;
  /** Places where the vehicle was held up. */
  suspects: readonly Vec3[] = [];
  private readonly prior: OcclusionPrior;
  private readonly slabs: SlabPrior;
  /** The slopes of the view's upper and lower edge in a hover. */
  private readonly view: readonly number[];
  private readonly ball: number;
  /** Metres of room on each side that one m/s needs, and the cells to each side within which a gap slows the vehicle. */
  private readonly roomPerSpeed: number;
  private readonly probe: number;
  private readonly sight: number;
  /** The vehicle (0–2), the direction that it is bound to (3–5) and for how many metres (6), and the known cells' bounds (7–10). */
  private readonly state: Float64Array = new Float64Array(11);

  constructor(
    private readonly space: OpenSpace,
    private readonly settings: FlightSettings,
  ) {
    const { map } = space;
    this.cruise = topSpeed(settings).speed;
    const { up, down } = fieldOfView(settings.camera);
    this.view = [up, down].map(Math.tan);
    [this.climb, this.descent] = this.view.map(
      (slope) => SLOPE_SHARE * (slope < FLATTEST_RAMP ? NODDING_SLOPE : slope),
    );
    this.prior = new OcclusionPrior(map);
    this.slabs = new SlabPrior(map);
    this.ball = marginsOf(settings).ball;
    this.roomPerSpeed = COMFORT_SECONDS + settings.vehicle.marginGrowth.speed;
    this.probe = Math.max(
      Math.round(Math.min(2 * this.roomPerSpeed * this.cruise, map.inflation) / map.voxel),
      1,
    );
    this.sight = Math.min(settings.camera.range, Math.max(...settings.planner.mapSize) / 2);
  }

  /** `facing` is a unit vector, or zero for a sensor that sees all round. No obstacle is known outside `known`. */
  prepare(position: Vec3, velocity: Vec3, facing: Vec3, { min, max }: Box): void {
    const { vehicle } = this.settings;
    // A reversal loses the way that braking and speeding up again take, and the time to turn the sensor.
    const momentum = add(
      scale(velocity, brakingTime(vehicle.limits, 0, norm(velocity)) / 2),
      scale(facing, this.cruise / vehicle.yawRate / 2),
    );
    const reach = norm(momentum);
    this.state.set([
      ...position,
      ...scale(momentum, 1 / (reach || 1)),
      reach,
      min[0],
      min[1],
      max[0],
      max[1],
    ]);
  }

  /** Hidden sides and floors change slowly and take long to find, so this is for when a fresh search is due. */
  survey(): void {
    this.prior.cast(this.space.layerAt(this.state[2]));
    if (this.space.highest - this.space.lowest > (4 * this.ball) / this.space.map.voxel) this.slabs.survey();
  }

  /** The height to take at (x, y), a level `step` on from height z: toward the goal's, as steeply as is seen or can be seen in time. */
  heightAt(x: number, y: number, z: number, step: number, goal: Vec3): number {
    const wanted = ((goal[2] - z) * step) / (Math.sqrt((goal[0] - x) ** 2 + (goal[1] - y) ** 2) + step);
    const sense = Math.sign(wanted);
    const ramp = clamp(wanted, -this.descent * step, this.climb * step);
    const steep = z + sense * Math.min(Math.abs(goal[2] - z), step);
    if (ramp !== wanted && !this.isUnknown(x, y, steep + sense * this.ball)) return steep;
    return ramp === 0 || this.isBlind(x, y, z + ramp + sense * this.ball) ? z : z + ramp;
  }

  of(path: Path): number {
    return path.reduce((sum, to, n) => (n === 0 ? 0 : sum + this.between(path[n - 1], to)), 0);
  }

  between(from: Vec3, to: Vec3): number {
    return this.leg(from[0], from[1], from[2], to[0], to[1], to[2], false);
  }

  /** What is left from a point if nothing is in the way, and all that is within sight is seen. */
  estimate(x: number, y: number, z: number, goal: Vec3): number {
    const { state } = this;
    const level = Math.sqrt((goal[0] - x) ** 2 + (goal[1] - y) ** 2);
    const rise = goal[2] - z;
    const length = Math.sqrt(level * level + rise * rise);
    const seen = Math.max(this.sight - Math.sqrt((x - state[0]) ** 2 + (y - state[1]) ** 2), 0);
    return (
      length +
      UNSEEN * Math.max(length - seen, 0) +
      this.steepness(level, rise) +
      UNSEEN_RISE * Math.abs(rise)
    );
  }

  /** A straight leg. With `isStrict` the first blocked sample ends the sum. */
  leg(x: number, y: number, z: number, toX: number, toY: number, toZ: number, isStrict: boolean): number {
    const { space, state, prior, probe } = this;
    const { map } = space;
    const { voxel } = map;
    const dx = toX - x;
    const dy = toY - y;
    const rise = toZ - z;
    const level = Math.sqrt(dx * dx + dy * dy);
    const length = Math.sqrt(level * level + rise * rise);
    if (length === 0) return 0;
    let cost = length + this.suspicion(x, y, z, dx, dy, rise);
    if (!space.fence.isBoundless && space.fence.gapAlong([x, y], [toX, toY]) < space.fenceMargin / 2)
      cost += BLOCKED;
    const known = Math.min(
      shareWithin(x / voxel, dx / voxel, state[7], state[9]),
      shareWithin(y / voxel, dy / voxel, state[8], state[10]),
    );
    const strides = Math.ceil((known * length) / (STRIDE * STEP * voxel));
    const samples = STRIDE * strides;
    const stride = (known * length) / (strides || 1);
    const sideX = level > 0 ? -dy / level : 0;
    const sideY = level > 0 ? dx / level : 1;
    const turn = 1 - (dx * state[3] + dy * state[4] + rise * state[5]) / length;
    const lead = (rise / length) * this.ball;
    let unseen = 1 - known;
    let lastUnseen = 0;
    let layer = space.layerAt(z);
    for (let n = 0; n < samples; n++) {
      const share = (known * (n + 0.5)) / samples;
      const cellX = (x + share * dx) / voxel;
      const cellY = (y + share * dy) / voxel;
      const height = z + share * rise;
      const i = Math.floor(cellX) | 0;
      const j = Math.floor(cellY) | 0;
      const k = space.layerAt(height);
      if (map.isInflated(i, j, k)) {
        cost += BLOCKED;
        if (isStrict) return cost;
      }
      if (k !== layer && !map.isFree(i, j, k)) cost += STOREY_DETOUR * this.slabs.oddsAt(i, j, k);
      layer = k;
      if (n % STRIDE !== 1) continue;
      if (!map.isFree(i, j, Math.floor((height + lead) / voxel) | 0)) {
        unseen += known / strides;
        lastUnseen = share;
      }
      const left = this.isInflatedAt(cellX + probe * sideX, cellY + probe * sideY, k);
      const right = this.isInflatedAt(cellX - probe * sideX, cellY - probe * sideY, k);
      let extra = left && right ? this.slowing(cellX, cellY, k, sideX, sideY) : left || right ? BESIDE : 0;
      if (Math.abs(height - state[2]) < 2 * this.ball) extra += OCCLUDED[prior.levelAt(i, j)];
      const away = Math.sqrt((cellX * voxel - state[0]) ** 2 + (cellY * voxel - state[1]) ** 2);
      if (away < 2 * state[6]) extra += turn * (1 - away / (2 * state[6]));
      if (
        this.isBlind(cellX * voxel, cellY * voxel, height + this.ball) ||
        this.isBlind(cellX * voxel, cellY * voxel, height - this.ball)
      )
        extra += BLIND;
      cost += extra * stride;
    }
    if (known < 1) lastUnseen = 1;
    else if (space.layerAt(toZ) !== layer && this.isUnknown(toX, toY, toZ))
      cost +=
        STOREY_DETOUR *
        this.slabs.oddsAt(Math.floor(toX / voxel), Math.floor(toY / voxel), space.layerAt(toZ));
    return (
      cost +
      unseen * (UNSEEN * length + UNSEEN_RISE * Math.abs(rise)) +
      lastUnseen * this.steepness(level, rise)
    );
  }

  private steepness(level: number, rise: number): number {
    const height = Math.abs(rise);
    // A long ramp must also show the top of the ball at its end.
    const shown = height + (this.ball * height) / (height + 2 * this.ball);
    return SWITCHBACK * Math.max(shown / (rise > 0 ? this.climb : this.descent) - level, 0);
  }

  /** Whether a point is unknown, and above or below what the vehicle sees from where it is. */
  private isBlind(x: number, y: number, z: number): boolean {
    const { state } = this;
    const run = (z - state[2]) / this.view[z > state[2] ? 0 : 1];
    return (
      run * run > (x - state[0]) ** 2 + (y - state[1]) ** 2 &&
      Math.abs(z - state[2]) < 3 * this.ball &&
      this.isUnknown(x, y, z)
    );
  }

  private isUnknown(x: number, y: number, z: number): boolean {
    const { map } = this.space;
    const i = Math.floor(x / map.voxel) | 0;
    const j = Math.floor(y / map.voxel) | 0;
    const k = Math.floor(z / map.voxel) | 0;
    return !map.isFree(i, j, k) && (map.occupiedBits(i, j, k) & 1) === 0;
  }

  private isInflatedAt(cellX: number, cellY: number, k: number): boolean {
    return this.space.map.isInflated(Math.floor(cellX) | 0, Math.floor(cellY) | 0, k);
  }

  /** How much longer a metre takes at the speed that the gap allows. */
  private slowing(cellX: number, cellY: number, k: number, sideX: number, sideY: number): number {
    // A sample lies in a cell that is open, if only in part.
    let width = STEP;
    for (let sign = -1; sign <= 1; sign += 2)
      for (let n = sign; !this.isInflatedAt(cellX + n * sideX, cellY + n * sideY, k); n += sign) width++;
    const speed = (width * this.space.map.voxel) / 2 / this.roomPerSpeed;
    return Math.max(this.cruise / speed - 1, 2 * BESIDE);
  }

  private suspicion(x: number, y: number, z: number, dx: number, dy: number, dz: number): number {
    let metres = 0;
    const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
    for (const [u, v, w] of this.suspects) {
      const along = ((u - x) * dx + (v - y) * dy + (w - z) * dz) / length;
      const aside = (u - x) ** 2 + (v - y) ** 2 + (w - z) ** 2 - along * along;
      const half = Math.sqrt(Math.max((this.ball + this.space.map.voxel) ** 2 - aside, 0));
      metres += Math.max(Math.min(along + half, length) - Math.max(along - half, 0), 0);
    }
    return SUSPECT * metres;
  }
}

/** The share of a move after which it has left an interval for good. */
function shareWithin(from: number, move: number, low: number, high: number): number {
  return move === 0 ? 1 : Math.min(Math.max(((move > 0 ? high : low) - from) / move, 0), 1);
}
