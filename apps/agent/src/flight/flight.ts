import { clamp } from "@goshawk/geometry";
import type { Heartbeat } from "@goshawk/mavlink";
import { now, pace } from "../clock/clock.ts";
import { step, type Cause, type Event, type Fault, type Phase, type State } from "./supervisor.ts";
import { collectEvery } from "../threads/garbage.ts";
import { confirmStored } from "../preflight/mission-source.ts";
import { SetpointStream, type FlightParts } from "./setpoint-stream.ts";
import { claim, handOver, launch } from "./manoeuvres.ts";
import type { Progress } from "../visualization/snapshot.ts";
import { describeState } from "./wording.ts";

export interface Ending {
  readonly cause: Cause | undefined;
  readonly reason: string;
}

/** Seconds that a phase may last. A launch keeps its own time, and the settings give the hold's. */
const PATIENCE: Partial<Record<Phase, number>> = {
  claiming: 30,
  settling: 20,
  stopping: 30,
  handingOver: 10,
  landing: 10,
  descending: 180,
};
/** How long the vehicle is given to catch up with a setpoint that has come to rest. */
const SETTLING_TIME = { stopping: 2, arriving: 6 };
/** How long stale data must have been fresh again before the flight goes on. */
const RECOVERY_TIME = 1;
/** How near the last goal a vehicle that wobbles should be when it is let go, m. */
const ON_TARGET = 0.12;
const FASTEST_PACE = 5;

/** Turns what happens into the supervisor's events, and its phases into actions. */
export class Flight {
  private readonly stream: SetpointStream;
  private readonly details = new Map<Cause, string>();
  private phaseEnd = new AbortController();
  private phaseBeganAt = now();
  private staleAt = now();
  private movingAt = 0;
  private mayBeOutdated = false;
  private finish: (ending: Ending) => void = () => undefined;

  constructor(
    private readonly parts: FlightParts,
    private state: State,
  ) {
    this.stream = new SetpointStream(parts, (fault, detail) => this.raise(fault, detail));
  }

  get progress(): Progress {
    return { state: this.state, navigator: this.stream.guidance?.navigator };
  }

  /** Resolves when the agent has let go. */
  async fly(): Promise<Ending> {
    const { autopilot, config } = this.parts;
    const ended = new Promise<Ending>((resolve) => (this.finish = resolve));
    const stopListening = autopilot.telemetry.listen({
      onHeartbeat: (heartbeat) => this.takeHeartbeat(heartbeat),
      onState: () => this.stream.takeState(this.state.guide),
      onJump: (jump) => this.stream.takeJump(jump),
    });
    const collect = collectEvery(Math.round(config.agent.setpointRate / 2));
    // A simulator that runs fast needs as many setpoints in each of its own seconds.
    const rate = (): number =>
      config.agent.setpointRate * clamp(autopilot.telemetry.clockRate, 1, FASTEST_PACE);
    const stopPacing = pace(rate, () => {
      this.stream.steer(this.state.guide);
      // Just after a setpoint is when a pause costs least.
      setImmediate(collect);
      // After the sockets have been read, or a late timer would find stale what is waiting there.
      setImmediate(() => this.watch());
    });
    this.enter();
    const ending = await ended;
    stopPacing();
    stopListening();
    return ending;
  }

  raise(fault: Fault, detail: string): void {
    const before = this.state;
    if (fault !== before.cause) this.details.set(fault, detail);
    this.dispatch({ kind: "fault", fault });
  }

  private dispatch(event: Event): void {
    const before = this.state;
    this.state = step(before, event);
    if (this.state.phase !== before.phase) this.enter();
    else if (this.state.cause !== before.cause) this.announce();
  }

  private announce(): string {
    const { phase, cause } = this.state;
    const message = describeState(this.state, cause && this.details.get(cause));
    const level = cause === undefined || cause === "arrived" ? "info" : "warning";
    const mode = this.parts.autopilot.telemetry.heartbeat?.modeName;
    this.parts.journal.announce(level, message, { phase, cause, mode });
    return message;
  }

  private enter(): void {
    const { autopilot, config, firmware, isStored, journal, mission } = this.parts;
    const { stream } = this;
    this.phaseEnd.abort();
    const { signal } = (this.phaseEnd = new AbortController());
    this.phaseBeganAt = now();
    const reason = this.announce();
    const failed = (error: Error): void => {
      if (signal.aborted) return;
      journal.log("error", error.message);
      this.details.set("cannotStart", error.message);
      this.dispatch({ kind: "timeout" });
    };
    const findStaleness = stream.findStaleness.bind(stream);
    switch (this.state.phase) {
      case "waiting":
        this.mayBeOutdated = isStored;
        return undefined;
      case "settling":
        if (!this.mayBeOutdated) return undefined;
        return void confirmStored(mission, autopilot, firmware, signal).then(
          () => (this.mayBeOutdated = false),
          failed,
        );
      case "claiming":
        return void claim(autopilot, signal).catch(failed);
      case "launching":
        return void launch(
          { autopilot, config, journal, steering: stream.steering, findStaleness },
          signal,
        ).then(() => this.dispatch({ kind: "climbed" }), failed);
      case "flying":
        return stream.go();
      case "landing":
        return void autopilot.setMode("land", signal).catch(failed);
      case "handingOver":
        void handOver(autopilot, (why) => journal.announce("error", `hand-over: ${why}`), signal).catch(
          failed,
        );
        return stream.guidance?.stop(reason);
      case "stopping":
        return stream.guidance?.stop(reason);
      case "ended":
        return this.finish({ cause: this.state.cause, reason });
      default:
        return undefined;
    }
  }

  private takeHeartbeat({ mode, isArmed, inFailsafe }: Heartbeat): void {
    const inAir = this.parts.autopilot.telemetry.footing === "air";
    const kind = mode === "external" || mode === "land" ? mode : "other";
    this.dispatch({ kind: "heartbeat", mode: kind, isArmed, inAir, inFailsafe });
  }

  private watch(): void {
    const { stream } = this;
    const stale = stream.findStaleness();
    const straying = stream.findStraying();
    if (stale) this.staleAt = now();
    if (!stream.guidance?.isAtRest) this.movingAt = this.parts.clock.now();
    for (const trouble of [straying, stale]) if (trouble) this.raise(trouble.fault, trouble.detail);
    const { holdTime, resume } = this.parts.config.agent.safety;
    const { phase } = this.state;
    if (phase === "settling") {
      const delay = this.mayBeOutdated
        ? "the mission is still being downloaded"
        : "the vehicle does not hover still";
      this.details.set("cannotStart", stale?.detail ?? delay);
      if (stream.prepare() && !this.mayBeOutdated && stream.takeFirstView() && !stale)
        this.dispatch({ kind: "ready" });
    }
    if (phase === "flying") this.followWaypoints();
    if (phase === "stopping" && this.isAtRest(SETTLING_TIME.stopping)) this.dispatch({ kind: "atRest" });
    if (phase === "holding" && resume && now() - this.staleAt > RECOVERY_TIME)
      this.dispatch({ kind: "recovered" });
    const patience = phase === "holding" ? holdTime : (PATIENCE[phase] ?? Infinity);
    if (phase === this.state.phase && now() - this.phaseBeganAt > patience)
      this.dispatch({ kind: "timeout" });
  }

  private isAtRest(settlingTime: number, tolerance?: number): boolean {
    const { stream } = this;
    const hasWaited = this.parts.clock.now() - this.movingAt > settlingTime;
    return stream.guidance?.isAtRest === true && (stream.isSettled(tolerance) || hasWaited);
  }

  private followWaypoints(): void {
    const { waypoints, config } = this.parts;
    const { guidance } = this.stream;
    if (guidance === undefined) return;
    if (this.stream.takeGoal(waypoints.goal?.[2] ?? guidance.height)) guidance.go();
    const atEnd = config.agent.atEnd ?? (config.agent.ros.goalTopic === undefined ? "hand-over" : "hold");
    const verdict = guidance.progress();
    if (verdict && atEnd === "hold") {
      // Another goal may follow, so the hover is kept.
      waypoints.load({ waypoints: [] });
      this.parts.journal.announce("warning", `${verdict.fault}: ${verdict.detail}`, {
        verdict: verdict.fault,
      });
    } else if (verdict) {
      this.raise(verdict.fault, verdict.detail);
    } else if (waypoints.isComplete && this.isAtRest(SETTLING_TIME.arriving, ON_TARGET)) {
      const land = (waypoints.ending ?? atEnd) === "land";
      if (land || atEnd !== "hold") this.dispatch({ kind: "arrived", land });
    }
  }
}
