import type { Config } from "@goshawk/config";
import { distance } from "@goshawk/geometry";
import { WaypointSequence, type Route } from "@goshawk/mission";
import type { Status } from "@goshawk/navigator";
import type { FlightObserver, Sample } from "../flight/observer.ts";
import type { Pilot } from "../flight/pilot.ts";
import { rounded, type Ending, type Visit } from "../flight/summary.ts";

/** Leads a pilot through a mission's waypoints, by the agent's rules, and measures how near the vehicle came to each. */
export class RouteFollower {
  readonly visits: Visit[] = [];
  private readonly sequence: WaypointSequence;
  private readonly margin: number;
  private failure: Ending | undefined;
  /** Of the waypoint ahead and the one behind, which a vehicle that turns early is still nearing. */
  private watched: Visit[] = [];

  constructor(
    route: Route,
    { agent, vehicle }: Config,
    private readonly pilot: Pilot,
    private readonly observer: FlightObserver,
  ) {
    this.margin = vehicle.margin;
    this.sequence = new WaypointSequence(agent.passOver);
    this.sequence.load(route);
    this.setOff(0);
  }

  /** The status of the whole mission. */
  follow({ time, state, setpoint }: Sample): Status {
    const { pilot, sequence } = this;
    for (const visit of this.watched)
      visit.miss = Math.min(visit.miss, rounded(distance(state.position, visit.position)));
    const { status } = pilot;
    const isSettled = distance(pilot.estimate.position, setpoint.position) < this.margin;
    const progress = sequence.update({ time, status, setpoint: setpoint.position, isSettled });
    if (progress?.kind === "unreachable" || progress?.kind === "stalled") {
      this.failure = { outcome: progress.kind, reason: `${progress.waypoint.name}: ${progress.reason}` };
      return status;
    }
    if (progress?.kind === "reached" || progress?.kind === "passedOver") {
      Object.assign(this.visits[this.visits.length - 1], { outcome: progress.kind, time });
      this.setOff(time);
    }
    return sequence.isComplete ? status : { ...status, phase: "flying" };
  }

  /** The judge knows only the last goal, where a round trip that fails at once also rests. */
  amend(ending: Ending): Ending {
    if (ending.outcome === "collided" || this.sequence.isComplete) return ending;
    return (
      this.failure ?? { ...ending, reason: `${this.sequence.current?.name} not reached; ${ending.reason}` }
    );
  }

  private setOff(time: number): void {
    if (this.sequence.current === undefined) return;
    const { name, position, speed } = this.sequence.current;
    const miss = rounded(distance(this.pilot.state.position, position));
    this.visits.push({ name, position, outcome: "missed", miss });
    this.watched = this.visits.slice(-2);
    this.pilot.setGoal(position, speed);
    this.observer.onGoal?.(time, position);
  }
}
