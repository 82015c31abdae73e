import { distance, type Vec3 } from "@goshawk/geometry";
import { endPosition } from "@goshawk/primitives";
import type { FlightSettings } from "../settings/settings.ts";
import type { Situation } from "../trajectory/profile.ts";

/** Moving less than this, in metres or in seconds at the velocity limit, is standing still. */
const STILL = { metres: 0.15, seconds: 0.3 };
/** Creeping along under what the sensor cannot see is slower than backing off to see it, m. */
const CREEP = 0.4;
/** Seconds for a few frames to be taken and fused, which a noisy sensor needs to clear space. */
const LOOK_SECONDS = 0.5;
/** Seconds of flight without headway that are more than any turn takes. */
const CIRCLING = 2.5;
/** Hold-ups this near to each other have one cause, m. */
const SAME_PLACE = 0.7;
/** Each is costed on every leg of a route, so only the latest are kept. */
const MOST_REMEMBERED = 48;

/** Notices when the vehicle is held up, and remembers where. */
export class HoldUps {
  /** What probably blocks the way although the map does not show it. */
  suspects: readonly Vec3[] = [];
  private places: Vec3[] = [];
  private since?: number;
  private anchor?: { readonly position: Vec3; readonly time: number; facingSince: number };

  constructor(private readonly settings: FlightSettings) {}

  /** Whether it has stood still for longer than looking takes, or than a half turn and looking take; or flies in circles. */
  isHeldUp(
    { time, start, committed }: Situation,
    isFacing: boolean,
    isOutOfView: boolean,
    withoutHeadway: number,
  ): boolean {
    this.since ??= time;
    if (Math.min(withoutHeadway, time - this.since) > CIRCLING) return true;
    const { limits, yawRate } = this.settings.vehicle;
    const tolerance = Math.min(
      isOutOfView ? CREEP : STILL.metres,
      STILL.seconds * Math.min(...limits.velocity),
    );
    const { anchor } = this;
    const hasMoved = (point: Vec3): boolean =>
      anchor === undefined || distance(point, anchor.position) > tolerance;
    if (anchor === undefined || hasMoved(start.position) || hasMoved(endPosition(committed))) {
      this.anchor = { position: start.position, time, facingSince: time };
      return false;
    }
    if (!isFacing) anchor.facingSince = time;
    return time - Math.min(anchor.facingSince, anchor.time + Math.PI / yawRate) > LOOK_SECONDS;
  }

  startAnew(): void {
    this.anchor = this.since = undefined;
  }

  /** Returns how often the vehicle was held up there before. On a climb, any height gained makes it a new place. */
  note(position: Vec3, isClimbing: boolean): number {
    const before = this.places.filter(
      (place) =>
        distance(place, position) < SAME_PLACE &&
        (!isClimbing || Math.abs(place[2] - position[2]) < this.settings.planner.voxel),
    ).length;
    this.places = [...this.places.slice(1 - MOST_REMEMBERED), position];
    return before;
  }

  suspect(point: Vec3): void {
    this.suspects = [...this.suspects.slice(1 - MOST_REMEMBERED), point];
  }
}
