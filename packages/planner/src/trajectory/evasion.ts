import { distance, norm, pathLength, pointAlong, type Path, type Vec3 } from "@goshawk/geometry";
import type { OpenSpace } from "../route/open-space.ts";
import { marginsOf } from "../safety/margins.ts";
import type { Region, Traffic } from "../safety/traffic.ts";
import type { FlightSettings } from "../settings/settings.ts";
import type { Evasion, Situation } from "./profile.ts";
import { blindRisk, BRISK, encounterRisk, obstructionRisk } from "./rollout-risks.ts";
import { Rollout, STEP, STEPS, type Manoeuvre } from "./rollout.ts";

const SHARES: readonly number[] = [1, 0.65, 0.35];
/** Offsets to the side and upward, and the radii of the rings of places to wait at, m. */
const SIDEWAYS: readonly number[] = [0, 0.4, -0.4, 0.8, -0.8, 1.3, -1.3, 2, -2, 3, -3];
const UPWARD: readonly number[] = [0, 0.6, -0.6, 1.2, -1.2];
const RINGS: readonly number[] = [0.8, 1.8];
const BEARINGS = 10;
/** The side is taken across this much of the route, m. */
const DIRECTION = 3;
/** Metres of way lost for each metre off the route, and for each from where the last choice would have been halfway. */
const ASIDE = 0.4;
const CHANGE = 0.5;
/** A route that is this safe from what is not tracked is flown as it is. */
const NEGLIGIBLE = 1.5;

/** Chooses how to pass what moves, by rolling out a fan of manoeuvres against the movers' regions. */
export class Evader {
  private readonly rollout: Rollout;
  private halfway?: Vec3;

  constructor(
    private readonly settings: FlightSettings,
    private readonly space: OpenSpace,
    private readonly traffic: Traffic,
  ) {
    this.rollout = new Rollout(settings.vehicle.limits);
  }

  /** Undefined if the route can be flown as it is. A path of no length is a hover. */
  evade(situation: Situation, path: Path): Evasion | undefined {
    const { rollout, traffic, settings, halfway } = this;
    const { start, facing, speedLimit } = situation;
    const [vx, vy] = settings.vehicle.limits.velocity;
    const top = Math.min(Math.hypot(vx, vy), speedLimit ?? Infinity);
    const near = traffic.regions.filter(
      (region) => region.distanceTo(...start.position, 0) < (top + norm(region.velocity)) * STEPS * STEP,
    );
    this.halfway = undefined;
    if (near.length === 0) return undefined;
    const isUnderWay = pathLength(path) > BRISK * STEPS * STEP;
    const [plain, ...others] = this.manoeuvresAlong(path);
    rollout.setRoute(path, top);
    rollout.roll(start, plain);
    const risks = near.map((region) => encounterRisk(rollout, region, traffic.distance));
    const worst = Math.max(...risks);
    if (worst === 0 && !(isUnderWay && blindRisk(rollout, settings, facing, true) > NEGLIGIBLE))
      return undefined;

    let [best, least] = [plain, Infinity];
    for (const manoeuvre of [plain, ...others]) {
      rollout.roll(start, manoeuvre);
      const change = halfway === undefined ? 0 : CHANGE * distance(halfway, rollout.pointAt(STEPS >> 1));
      let cost = this.withEncounters(change + ASIDE * norm(manoeuvre.offset) - rollout.progress, near, least);
      if (cost < least && norm(manoeuvre.offset) > 0)
        cost += obstructionRisk(rollout, this.space, marginsOf(settings).ball);
      if (cost < least) cost += blindRisk(rollout, settings, facing, isUnderWay);
      if (cost < least) [best, least] = [manoeuvre, cost];
    }
    rollout.roll(start, best);
    this.halfway = rollout.pointAt(STEPS >> 1);
    const threat = { position: near[risks.indexOf(worst)].centre, isInWay: worst > 0 };
    if (best === plain) return { path, threat };
    if (best.share === 0) return { path: [start.position, rollout.pointAt(STEPS)], speedLimit, threat };
    return {
      path: Array.from({ length: (STEPS >> 1) + 1 }, (_, n) => rollout.pointAt(2 * n)),
      speedLimit: best.share < 1 ? best.share * Math.min(top, Math.max(vx, vy)) : speedLimit,
      threat,
    };
  }

  private withEncounters(cost: number, near: readonly Region[], toBeat: number): number {
    for (let n = 0; n < near.length && cost < toBeat; n++)
      cost += encounterRisk(this.rollout, near[n], this.traffic.distance);
    return cost;
  }

  /** The first is the route as it is. */
  private manoeuvresAlong(path: Path): Manoeuvre[] {
    const [from, to] = [path[0], pointAlong(path, DIRECTION).point];
    const [low, high] = this.settings.planner.altitude;
    const heading = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const at = (angle: number, metres: number, up: number): Vec3 => [
      metres * Math.cos(heading + angle),
      metres * Math.sin(heading + angle),
      up,
    ];
    const heights = UPWARD.filter((up) => up === 0 || (from[2] + up > low && from[2] + up < high));
    const passing = (distance(from, to) > 0 ? SHARES : []).flatMap((share) =>
      heights.flatMap((up) => SIDEWAYS.map((left) => ({ share, offset: at(Math.PI / 2, left, up) }))),
    );
    const places = RINGS.flatMap((radius) =>
      Array.from({ length: BEARINGS }, (_, n) => at((2 * Math.PI * n) / BEARINGS, radius, 0)),
    );
    return [
      ...passing,
      ...[...heights.map((up) => at(0, 0, up)), ...places].map((offset) => ({ share: 0, offset })),
    ];
  }
}
