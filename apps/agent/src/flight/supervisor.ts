/** The rules of specs/agent.md: no clock, no I/O, and few enough states to try them all. */

/** How each fault is met. */
export const FAULTS = {
  // Stop along the trajectory, hold, and fly on if it clears.
  staleDepth: "passing",
  staleState: "passing",
  lateWorker: "passing",
  // Stop along the trajectory, then hand over.
  tracking: "lasting",
  jump: "lasting",
  geofence: "lasting",
  unreachable: "lasting",
  stalled: "lasting",
  deadWorker: "lasting",
  cannotStart: "lasting",
  shutdown: "lasting",
  // The trajectory is no use any more: brake and hand over at once.
  offCourse: "lost",
  internalError: "lost",
} as const;

export type Fault = keyof typeof FAULTS;
export type Cause = Fault | "arrived" | "pilot" | "disarmed";

export type Phase =
  | "barred"
  | "waiting"
  | "claiming"
  | "launching"
  | "settling"
  | "flying"
  | "stopping"
  | "holding"
  | "handingOver"
  | "landing"
  | "descending"
  | "ended";

/** Where setpoints come from. */
export type Guide = "none" | "standby" | "climb" | "brake" | "trajectory";

export interface State {
  readonly phase: Phase;
  readonly guide: Guide;
  /** Why the vehicle is not, or no longer, being flown to its goal. */
  readonly cause?: Cause;
  /** The process has been told to end. */
  readonly isQuitting: boolean;
}

interface HeartbeatEvent {
  readonly kind: "heartbeat";
  readonly mode: "external" | "land" | "other";
  readonly isArmed: boolean;
  readonly inAir: boolean;
  readonly inFailsafe: boolean;
}

export type Event =
  | HeartbeatEvent
  | { readonly kind: "fault"; readonly fault: Fault }
  | { readonly kind: "arrived"; readonly land: boolean }
  | { readonly kind: "climbed" | "ready" | "atRest" | "recovered" | "timeout" };

/** Faults that matter before there is a trajectory. */
const FATAL: readonly Cause[] = ["shutdown", "deadWorker", "cannotStart", "internalError"];

/** `claiming` and `settling` are for `--arm`, on the ground and in the air. */
export function initialState(phase: "barred" | "waiting" | "claiming" | "settling"): State {
  const guides = { barred: "none", waiting: "standby", claiming: "standby", settling: "brake" } as const;
  return { phase, guide: guides[phase], isQuitting: false };
}

export function step(state: State, event: Event): State {
  if (state.phase === "ended") return state;
  if (event.kind === "heartbeat") return onHeartbeat(state, event);
  if (event.kind === "fault") {
    return onFault(event.fault === "shutdown" ? { ...state, isQuitting: true } : state, event.fault);
  }
  if (event.kind === "timeout") return onTimeout(state);
  if (event.kind === "arrived" && state.phase === "flying") {
    return { ...state, phase: event.land ? "landing" : "handingOver", cause: "arrived" };
  }
  if (event.kind === "climbed" && state.phase === "launching") {
    return { ...state, phase: "settling", guide: "brake" };
  }
  if (event.kind === "atRest" && state.phase === "stopping") {
    return { ...state, phase: isPassing(state.cause) ? "holding" : "handingOver" };
  }
  const mayFly =
    (event.kind === "ready" && state.phase === "settling") ||
    (event.kind === "recovered" && state.phase === "holding");
  return mayFly ? { phase: "flying", guide: "trajectory", isQuitting: false } : state;
}

function onHeartbeat(state: State, { mode, isArmed, inAir, inFailsafe }: HeartbeatEvent): State {
  switch (state.phase) {
    case "barred":
    case "waiting":
      // An autopilot may return from a failsafe by itself, and that is no hand-over.
      if (inFailsafe) return initialState("barred");
      if (mode !== "external") return initialState("waiting");
      return state.phase === "waiting" && isArmed && inAir ? initialState("settling") : state;
    case "claiming":
      if (isArmed && inAir) return end(state, "pilot");
      return mode === "external" ? { ...state, phase: "launching", guide: "climb" } : state;
    case "launching":
      return mode === "external" ? state : end(state, "pilot");
    case "landing":
      // Disarmed or not: an arming command may still be on its way.
      if (mode === "external") return state;
      if (mode === "other" || state.isQuitting) return end(state, "pilot");
      return { ...state, phase: "descending", guide: "none" };
    case "descending":
      return mode === "land" && isArmed ? state : end(state, "disarmed");
    default:
      if (mode === "external") return isArmed ? state : end(state, "disarmed");
      // A takeover shows as a tracking error before the next heartbeat explains it.
      return end(state.phase === "handingOver" ? state : { ...state, cause: undefined }, "pilot");
  }
}

function onFault(state: State, fault: Fault): State {
  const isFatal = FATAL.includes(fault);
  switch (state.phase) {
    case "barred":
    case "waiting":
    case "claiming":
      return isFatal ? end(state, fault) : state;
    case "launching":
      return isFatal ? { ...state, phase: "landing", guide: "standby", cause: fault } : state;
    case "settling":
      return isFatal || fault === "geofence" ? { ...state, phase: "handingOver", cause: fault } : state;
    case "descending":
      return fault === "shutdown" ? end(state, fault) : state;
    case "handingOver":
    case "landing":
      return FAULTS[fault] === "lost" && state.guide === "trajectory" ? { ...state, guide: "brake" } : state;
    default:
      return onFaultInFlight(state, fault);
  }
}

function onFaultInFlight(state: State, fault: Fault): State {
  const isWorse = state.cause === undefined || (isPassing(state.cause) && !isPassing(fault));
  const cause = isWorse ? fault : state.cause;
  if (FAULTS[fault] === "lost") return { ...state, phase: "handingOver", guide: "brake", cause };
  if (!isWorse) return state;
  return { ...state, phase: state.phase === "holding" ? "handingOver" : "stopping", cause };
}

function onTimeout(state: State): State {
  switch (state.phase) {
    case "claiming":
    case "launching":
    case "settling":
      return onFault(state, "cannotStart");
    case "stopping":
      return { ...state, phase: "handingOver", guide: "brake" };
    case "holding":
    case "landing":
      return { ...state, phase: "handingOver" };
    case "handingOver":
      // Otherwise the hover is kept, and the request repeated, for as long as it takes.
      return state.isQuitting ? end(state, "shutdown") : state;
    case "descending":
      return end(state, "arrived");
    default:
      return state;
  }
}

function isPassing(cause: Cause | undefined): boolean {
  return cause !== undefined && cause in FAULTS && FAULTS[cause as Fault] === "passing";
}

/** An earlier cause outranks the one that ends the run. */
function end(state: State, cause: Cause): State {
  return { ...state, phase: "ended", guide: "none", cause: state.cause ?? cause };
}
