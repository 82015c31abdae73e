import { add, scale, subtract } from "@goshawk/geometry";
import type { Navigator, Setpoint } from "@goshawk/navigator";
import { Creep } from "./creep.ts";
import { PREVIEW, type Demand, type FeedForward } from "./feed-forward.ts";
import type { Estimate } from "./map-frame.ts";
import { SweptPath, type Deviation, type Margins, type Motion } from "./swept-path.ts";

export interface TrackingError extends Deviation {
  /** From where the trajectory had the vehicle at that same instant, m. */
  readonly fromSetpoint: number;
}

interface Sent extends Motion, Demand {
  readonly sent: Setpoint;
}

/** The oldest estimate that is still compared with its setpoint, s. */
const HISTORY = 1;
/** Seconds ahead at which the committed trajectory is sampled, for a vehicle that is early. */
const AHEAD = [0, 0.1, 0.2, 0.3];

/** Follows one unbroken trajectory, in the map's frame: what to send, and how that turned out. */
export class Follower {
  private readonly path: SweptPath;
  private readonly creep = new Creep();
  private readonly history: Sent[] = [];

  constructor(
    margins: Margins,
    private readonly trajectory: Pick<Navigator, "preview">,
    private readonly feedForward: FeedForward,
  ) {
    this.path = new SweptPath(margins);
    feedForward.interrupt();
  }

  command(planned: Setpoint): Setpoint {
    const { time, position, velocity, acceleration } = planned;
    const jerk = scale(
      subtract(this.trajectory.preview(time + PREVIEW).acceleration, acceleration),
      1 / PREVIEW,
    );
    const needed = this.feedForward.accelerationFor({ velocity, acceleration, jerk });
    const sent = this.creep.counter({ ...planned, acceleration: needed }, time);
    this.history.push({ time, position, velocity, acceleration, jerk, sent });
    while (this.history[0].time < time - HISTORY) this.history.shift();
    this.path.extend(planned);
    return sent;
  }

  /** Undefined for an estimate from before the first command. `seconds` have passed since the last one. */
  compare(estimate: Estimate, seconds: number): TrackingError | undefined {
    this.creep.add(estimate);
    const then = this.history.findLast(({ time }) => time <= estimate.time);
    if (then === undefined) return undefined;
    const since = estimate.time - then.time;
    const velocity = add(then.velocity, scale(then.acceleration, since));
    const position = add(then.position, scale(add(then.velocity, velocity), since / 2));
    const positionError = subtract(position, estimate.position);
    this.feedForward.learn(
      { ...then, positionError, velocityError: subtract(velocity, estimate.velocity) },
      seconds,
    );
    const now = this.history[this.history.length - 1].time;
    const ahead = AHEAD.map((lead) => ({ time: now + lead, ...this.trajectory.preview(now + lead) }));
    return { ...this.path.deviationOf(estimate.position, ahead), fromSetpoint: Math.hypot(...positionError) };
  }
}
