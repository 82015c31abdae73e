import { WallFinder, type Surroundings } from "@goshawk/collision";
import {
  clamp,
  distance,
  dot,
  lerp,
  nearestOnPath,
  normalize,
  pathAfter,
  pathBefore,
  pathLength,
  pointAlong,
  subtract,
} from "@goshawk/geometry";
import type { Path, Vec3 } from "@goshawk/geometry";
import { CORRIDOR_STEPS, shareToward, type CorridorStep, type MarginGrowth } from "@goshawk/primitives";
import { Geofence } from "../safety/geofence.ts";
import { COMFORT_SECONDS, corridorGrowthOf, marginsOf, type Margins } from "../safety/margins.ts";
import type { Traffic } from "../safety/traffic.ts";
import type { FlightSettings } from "../settings/settings.ts";

/** Each knot is drawn toward the point of the path this far ahead of it, m. */
const LEAD = 1;
/** The least and the most room that comfort asks for, m. */
const COMFORT: readonly [number, number] = [0.02, 0.25];
const VERTICAL_FREEDOM = 0.25;
/** Kept from the band's edges, because only the knots are bounded. */
const BAND_INSET = 0.02;
/** The first segments cannot move far, so the band there only forbids straying farther. */
const COMMITTED_SEGMENTS = 2;
/** The share of the limits that getting away from a wall may call for. */
const RETREAT_EFFORT = 0.5;

/** Turns a guess at the trajectory, given by its knots, into the rooms and targets of the corridor QP. */
export class CorridorBuilder {
  private readonly walls: WallFinder;
  private readonly fence: Geofence;
  private readonly margins: Margins;
  private readonly growth: MarginGrowth;
  /** How far a knot may move from the guess in one replan: enough for the stopping point to outrun the vehicle. */
  private readonly freedom: number;
  /** For each segment, how far a wall that the guess is too near may push it. */
  private readonly leeway: readonly number[];

  constructor(
    private readonly settings: FlightSettings,
    surroundings: Surroundings,
    private readonly traffic: Traffic,
    private readonly dt: number,
    topSpeed: number,
  ) {
    this.walls = new WallFinder(surroundings);
    this.fence = new Geofence(settings.planner);
    this.margins = marginsOf(settings);
    this.growth = corridorGrowthOf(settings);
    this.freedom = clamp((2 * topSpeed) / settings.planner.replanRate, 0.4, 1.5);
    const { velocity, acceleration, jerk } = settings.vehicle.limits;
    const [v, a, j] = [velocity, acceleration, jerk].map((limit) => RETREAT_EFFORT * Math.min(...limit));
    // The cubic is for a move that ends at rest.
    const within = (t: number): number =>
      Math.min(v * t, (a * t ** 2) / 4, (j * t ** 3) / 32, VERTICAL_FREEDOM);
    this.leeway = Array.from({ length: CORRIDOR_STEPS }, (_, segment) => within(segment * dt));
  }

  /** Rooms around the guess, which must itself be clear of obstacles or nearly so. */
  around(guess: Path, path: Path): CorridorStep[] {
    let ahead = path;
    return guess.slice(1).map((knot, segment) => {
      // Looking only a little way ahead keeps a knot from skipping to where the path doubles back.
      const nearby = pathBefore(ahead, pointAlong(ahead, distance(guess[segment], knot) + 2 * LEAD));
      ahead = pathAfter(ahead, nearestOnPath(nearby, knot));
      return { ...this.room(guess, segment), ...aim(ahead, guess[0]) };
    });
  }

  /** Adds a wall for each mover, where it will be when the segment is flown. Undefined if none comes near. */
  amidTraffic(guess: Path, steps: readonly CorridorStep[]): CorridorStep[] | undefined {
    const { dt } = this;
    const busy = steps.map((step, segment) => {
      const [from, to] = [guess[segment], guess[segment + 1]];
      const middle = lerp(from, to, 0.5);
      const walls = this.traffic
        .wallsAround(
          middle,
          (segment + 0.5) * dt,
          dt,
          segment === CORRIDOR_STEPS - 1,
          this.freedom + distance(from, to),
        )
        .map(({ normal, distance: gap }) => {
          const least = Math.min(...[from, to].map((end) => dot(normal, subtract(end, guess[0]))));
          const offset = Math.min(
            dot(normal, subtract(middle, guess[0])) - gap,
            least + this.leeway[segment],
          );
          return { normal, offset, excused: Infinity };
        });
      return walls.length === 0 ? step : { ...step, walls: [...step.walls, ...walls] };
    });
    return busy.some((step, segment) => step !== steps[segment]) ? busy : undefined;
  }

  /** No walls at all: the knots follow the path as far as the guess goes, and at most `length`. */
  open(guess: Path, path: Path, length: number): CorridorStep[] {
    const [origin] = guess;
    const usable = pathBefore(path, pointAlong(path, length));
    const [floor, ceiling] = this.heights(origin[2], guess.length);
    return guess.slice(1).map((_, segment) => ({
      walls: [],
      comfort: 0,
      min: [-Infinity, -Infinity, segment < COMMITTED_SEGMENTS ? -Infinity : floor - origin[2]],
      max: [Infinity, Infinity, segment < COMMITTED_SEGMENTS ? Infinity : ceiling - origin[2]],
      ...aim(pathAfter(usable, pointAlong(usable, pathLength(guess.slice(0, segment + 2)))), origin),
    }));
  }

  private room(guess: Path, segment: number): Pick<CorridorStep, "walls" | "comfort" | "min" | "max"> {
    const { freedom } = this;
    const { wall, setOff } = this.margins;
    const [origin, from, to] = [guess[0], guess[segment], guess[segment + 1]];
    const comfort = clamp((COMFORT_SECONDS * distance(from, to)) / this.dt, ...COMFORT);
    const chordStart = subtract(from, origin);
    const grown = this.grownOver(guess, segment);
    const reach = wall + grown + Math.max(freedom, comfort);
    const obstacles = this.walls.around(
      from,
      to,
      reach,
      wall + this.growth.vertical * grown + VERTICAL_FREEDOM,
    );
    // The body may overhang the fence, so that counts as an obstacle which stands farther off.
    const fences = this.fence
      .wallsAround(from, to, reach)
      .map(({ normal, distance: gap }) => ({ normal, distance: gap + wall - this.margins.fence }));
    const walls = [...obstacles, ...fences].map(({ normal, distance: gap }) => {
      const standOff = Math.min(wall, gap + this.leeway[segment]);
      const share = shareToward(this.growth, normal);
      const excused = segment < COMMITTED_SEGMENTS ? Math.max(standOff + share * grown - gap, 0) : 0;
      // This much of the growth is kept even at rest, as far as the guess has it.
      const reserve = clamp(gap - standOff, 0, share * setOff);
      return {
        normal,
        offset: dot(normal, chordStart) - gap + standOff + reserve,
        excused: excused + reserve,
      };
    });
    const [floor, ceiling] = this.heights(to[2], segment);
    const [x, y, z] = subtract(to, origin);
    return {
      walls,
      comfort,
      min: [
        x - freedom,
        y - freedom,
        Math.max(z - VERTICAL_FREEDOM, Math.min(floor - origin[2], z + VERTICAL_FREEDOM / 2)),
      ],
      max: [
        x + freedom,
        y + freedom,
        Math.min(z + VERTICAL_FREEDOM, Math.max(ceiling - origin[2], z - VERTICAL_FREEDOM / 2)),
      ],
    };
  }

  /** The guess's level growth of the margin over a segment, by differences of its knots. */
  private grownOver(guess: Path, segment: number): number {
    const middle = clamp(segment, 1, guess.length - 2);
    const bend = 2 * distance(guess[middle], lerp(guess[middle - 1], guess[middle + 1], 0.5));
    const { speed, acceleration } = this.growth;
    return (
      (speed * distance(guess[segment], guess[segment + 1])) / this.dt + (acceleration * bend) / this.dt ** 2
    );
  }

  private heights(guessed: number, segment: number): readonly [number, number] {
    const [low, high] = this.settings.planner.altitude;
    const [floor, ceiling] = [low + BAND_INSET, high - BAND_INSET];
    return segment < COMMITTED_SEGMENTS
      ? [Math.min(floor, guessed), Math.max(ceiling, guessed)]
      : [floor, ceiling];
  }
}

function aim(ahead: Path, origin: Vec3): Pick<CorridorStep, "target" | "heading"> {
  const { point } = pointAlong(ahead, LEAD);
  return { target: subtract(point, origin), heading: normalize(subtract(point, ahead[0])) };
}
