import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { FAULTS, initialState, step, type Event, type State } from "../src/flight/supervisor.ts";

const BOTH = [false, true];
const heartbeat = (mode, isArmed = true, inAir = true, inFailsafe = false) =>
  ({ kind: "heartbeat", mode, isArmed, inAir, inFailsafe }) as Event;
const fault = (name) => ({ kind: "fault", fault: name }) as Event;

const EVENTS: Event[] = [
  ...["external", "land", "other"].flatMap((mode) =>
    BOTH.flatMap((isArmed) =>
      BOTH.flatMap((inAir) => BOTH.map((inFailsafe) => heartbeat(mode, isArmed, inAir, inFailsafe))),
    ),
  ),
  ...Object.keys(FAULTS).map(fault),
  ...BOTH.map((land) => ({ kind: "arrived", land })),
  ...["climbed", "ready", "atRest", "recovered", "timeout"].map((kind) => ({ kind })),
];
const UNARMED_STARTS = [initialState("barred"), initialState("waiting")];
const STARTS = [...UNARMED_STARTS, initialState("claiming"), initialState("settling")];
const IN_CONTROL = ["launching", "settling", "flying", "stopping", "holding", "handingOver", "landing"];
const PASSING = ["staleDepth", "staleState", "lateWorker"];

const key = ({ phase, guide, cause, isQuitting }: State) => [phase, guide, cause, isQuitting].join();

function reachable(starts: State[], events = EVENTS) {
  const found = new Map(starts.map((state) => [key(state), state]));
  for (const state of found.values()) {
    for (const next of events.map((event) => step(Object.freeze(state), event))) found.set(key(next), next);
  }
  return [...found.values()];
}

const STATES = reachable(STARTS);
const phasesOf = (states: State[]) => new Set(states.map(({ phase }) => phase));

/** Checks every event in every reachable state that `applies`; fast-check varies only the order. */
function inEveryState(
  applies: (state: State) => boolean,
  holds: (state: State, event: Event, next: State) => boolean,
) {
  const states = STATES.filter(applies);
  expect(states.length).toBeGreaterThan(0);
  checkProperty(
    fc.shuffledSubarray(states, { minLength: states.length }),
    (order) => {
      const broken = order.flatMap((state) =>
        EVENTS.filter((event) => !holds(state, event, step(state, event))).map((event) => ({ state, event })),
      );
      expect(broken.slice(0, 3)).toEqual([]);
    },
    { runs: 1 },
  );
}

test("the exploration reaches every phase and every cause", () => {
  expect(phasesOf(STATES).size).toBe(12);
  expect(new Set(STATES.map(({ cause }) => cause))).toEqual(
    new Set([undefined, ...Object.keys(FAULTS), "arrived", "pilot", "disarmed"]),
  );
});

test("AGENT-1: a change of mode ends all steering at once, and for good", () => {
  inEveryState(
    ({ phase }) => [...IN_CONTROL, "descending", "ended"].includes(phase),
    (state, event, next) => {
      const hasLeft = event.kind === "heartbeat" && event.mode !== "external";
      if (!hasLeft && IN_CONTROL.includes(state.phase)) return true;
      return next.guide === "none" && ["descending", "ended"].includes(next.phase);
    },
  );
});

test("AGENT-2: without --arm nothing is armed, and control comes only from the pilot's own switch", () => {
  const reached = phasesOf(reachable(UNARMED_STARTS));
  expect(["claiming", "launching", "flying"].map((phase) => reached.has(phase))).toEqual([
    false,
    false,
    true,
  ]);
  inEveryState(
    ({ phase }) => phase === "barred" || phase === "waiting",
    ({ phase }, event, next) => {
      const isCalm = event.kind === "heartbeat" && !event.inFailsafe;
      if (phase === "barred" && next.phase === "waiting") return isCalm && event.mode !== "external";
      const isHandOver =
        phase === "waiting" && isCalm && event.mode === "external" && event.isArmed && event.inAir;
      return IN_CONTROL.includes(next.phase) === isHandOver;
    },
  );
});

test("AGENT-3: every fault in flight ends the flying, with its cause, along the trajectory unless that is lost", () => {
  inEveryState(
    ({ phase }) => phase === "flying",
    (_, event, next) => {
      if (event.kind !== "fault") return true;
      const expected = ["offCourse", "internalError"].includes(event.fault)
        ? "handingOver,brake"
        : "stopping,trajectory";
      return `${next.phase},${next.guide}` === expected && next.cause === event.fault;
    },
  );
});

test("AGENT-4: a vehicle that follows the agent is never left without setpoints, nor handed over in motion unbraked", () => {
  inEveryState(
    ({ phase }) => IN_CONTROL.includes(phase),
    (state, event, next) => {
      if (state.phase === "stopping" && next.phase !== "stopping" && next.guide === "trajectory") {
        return event.kind === "atRest";
      }
      if (next.guide !== "none") return true;
      if (event.kind === "heartbeat") return event.mode !== "external" || !event.isArmed;
      return event.kind === "timeout" && state.phase === "handingOver" && state.isQuitting;
    },
  );
});

test("AGENT-5: only a passing fault is ever followed by more flying", () => {
  inEveryState(
    ({ phase }) => ["flying", "stopping", "holding"].includes(phase),
    (_, event, next) => {
      if (event.kind !== "fault" || PASSING.includes(event.fault)) return true;
      return !phasesOf(reachable([next])).has("flying");
    },
  );
});

test("AGENT-6: after a shutdown three timeouts end the run, even if nothing answers, and every end has a cause", () => {
  inEveryState(
    () => true,
    (_, event, next) => {
      const events = [fault("shutdown"), ...Array(3).fill({ kind: "timeout" })];
      const last = events.reduce(step, next);
      return last.phase === "ended" && last.cause !== undefined;
    },
  );
});

test.each([
  [
    "a whole flight",
    "claiming",
    [
      heartbeat("external", false, false),
      "climbed",
      "ready",
      { kind: "arrived", land: true },
      heartbeat("land"),
      heartbeat("land", false),
    ],
    "launching settling flying landing descending ended",
    "arrived",
  ],
  [
    "a camera that returns",
    "settling",
    ["ready", fault("staleDepth"), "atRest", "recovered"],
    "flying stopping holding flying",
    undefined,
  ],
  [
    "one that does not",
    "settling",
    ["ready", fault("staleDepth"), "atRest", "timeout", heartbeat("other")],
    "flying stopping holding handingOver ended",
    "staleDepth",
  ],
  [
    "a shutdown during take-off",
    "claiming",
    [
      heartbeat("external", false, false),
      fault("shutdown"),
      heartbeat("external", false, false),
      heartbeat("land"),
    ],
    "launching landing landing ended",
    "shutdown",
  ],
  [
    "a takeover that first shows as straying",
    "settling",
    ["ready", fault("tracking"), heartbeat("other")],
    "flying stopping ended",
    "pilot",
  ],
  [
    "a return from a failsafe",
    "waiting",
    [heartbeat("other", true, true, true), heartbeat("external")],
    "barred barred",
    undefined,
  ],
])("%s", (_, start, events, phases, cause) => {
  let state = initialState(start);
  const seen = events.map(
    (event) => (state = step(state, typeof event === "string" ? { kind: event } : event)).phase,
  );
  expect([seen.join(" "), state.cause]).toEqual([phases, cause]);
});
