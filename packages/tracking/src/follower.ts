import { add, norm, scale, subtract } from "@goshawk/geometry";
import type { Navigator, Setpoint } from "@goshawk/navigator";
import { Creep } from "./creep.ts";
import { PREVIEW, type Demand, type FeedForward } from "./feed-forward.ts";
import { GustRejection } from "./gust-rejection.ts";
import type { Estimate } from "./map-frame.ts";
import { SweptPath, type Deviation, type Margins } from "./swept-path.ts";

export interface TrackingError extends Deviation {
  /** From where the trajectory had the vehicle at that same instant, m. */
  readonly fromSetpoint: number;
}

interface Sent {
  readonly planned: Setpoint;
  readonly demand: Demand;
  readonly command: Setpoint;
}

/** The oldest estimate that is still compared with its setpoint, s. */
const HISTORY = 1;
/** Seconds ahead at which the committed trajectory is sampled, for a vehicle that is early. */
const AHEAD = [0, 0.1, 0.2, 0.3];

/** Follows one unbroken trajectory, in the map's frame: what to send, and how that turned out. */
export class Follower {
  private readonly path: SweptPath;
  private readonly creep = new Creep();
  private readonly gusts = new GustRejection();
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
    const { feedForward, history } = this;
    const { time, velocity, acceleration } = planned;
    const jerk = scale(
      subtract(this.trajectory.preview(time + PREVIEW).acceleration, acceleration),
      1 / PREVIEW,
    );
    const seconds = time - (history.at(-1)?.planned ?? planned).time;
    const demand = feedForward.demandOf({ velocity, acceleration, jerk }, seconds);
    const command = this.creep.counter(
      { ...planned, acceleration: add(feedForward.accelerationFor(demand), this.gusts.at(time)) },
      time,
    );
    history.push({ planned, demand, command });
    while (history[0].planned.time < time - HISTORY) history.shift();
    this.path.extend(planned);
    return command;
  }

  /** Undefined for an estimate from before the first command. `seconds` have passed since the last one. */
  compare(estimate: Estimate, seconds: number): TrackingError | undefined {
    this.creep.add(estimate);
    const then = this.history.findLast(({ planned }) => planned.time <= estimate.time);
    if (then === undefined) return undefined;
    const { planned, demand, command } = then;
    const since = estimate.time - planned.time;
    const velocity = add(planned.velocity, scale(planned.acceleration, since));
    const position = add(planned.position, scale(add(planned.velocity, velocity), since / 2));
    const outcome = {
      demand,
      sent: command.acceleration,
      addedVelocity: subtract(command.velocity, planned.velocity),
      positionError: subtract(position, estimate.position),
      velocityError: subtract(velocity, estimate.velocity),
    };
    if (this.feedForward.rejectsGusts) this.gusts.add(estimate, outcome, this.feedForward.terms.drag);
    this.feedForward.learn(outcome, seconds);
    const now = this.history[this.history.length - 1].planned.time;
    const ahead = AHEAD.map((lead) => ({ time: now + lead, ...this.trajectory.preview(now + lead) }));
    return { ...this.path.deviationOf(estimate.position, ahead), fromSetpoint: norm(outcome.positionError) };
  }
}
