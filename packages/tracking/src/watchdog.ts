import type { Deviation } from "./swept-path.ts";

/**
 * `follow`: fly on. `slow`: plan no further, so that the vehicle brakes along the checked path. `replan`: the path is
 * no use, so stop wherever the vehicle is and plan from there.
 */
export type Advice = "follow" | "slow" | "replan";

/** Shares of the margin: beyond the first the vehicle slows, until it is back within the second. */
const SLOW = { from: 1, until: 0.8 };
/** Beyond this many margins, and this many metres, the way back to the path is itself unchecked. */
const OFF_COURSE = { margins: 3, metres: 1 };
/** How long a vehicle may stay outside the margin without a break, s. */
const PATIENCE = 3;
/** Seconds outside the margin at which the flight is given up. A new start costs some, and time inside repays them. */
const STRAIN = { most: 10, replan: 2, repaid: 0.15 };
const LONGEST_STEP = 0.1;

/** Decides what to do about a vehicle that strays. */
export class Watchdog {
  private advice: Advice = "follow";
  private outsideFor = 0;
  private strain = 0;

  /** The vehicle does not keep to its margin, so the planner's promise does not hold for it. */
  get hasGivenUp(): boolean {
    return this.strain > STRAIN.most;
  }

  /** `seconds` have passed since the last call. After `replan`, the next deviation is from the new path. */
  advise({ distance, share }: Deviation, seconds: number): Advice {
    const dt = Math.min(seconds, LONGEST_STEP);
    const isOutside = !(share <= SLOW.from);
    const isOffCourse = !(share <= OFF_COURSE.margins || distance <= OFF_COURSE.metres);
    this.outsideFor = isOutside ? this.outsideFor + dt : 0;
    if (!this.hasGivenUp) this.strain = Math.max(this.strain + (isOutside ? dt : -STRAIN.repaid * dt), 0);
    if (isOffCourse || this.outsideFor > PATIENCE) {
      this.outsideFor = 0;
      this.strain += STRAIN.replan;
      return (this.advice = "replan");
    }
    const isSlowing = isOutside || (this.advice === "slow" && share > SLOW.until);
    return (this.advice = isSlowing ? "slow" : "follow");
  }
}
