import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { FLYING, nextProgress, targetOf } from "../src/progress/state-machine.ts";

const GOAL = [9, 0, 1];
const VIEWPOINTS = [true, false].flatMap((isWaySeen) =>
  [undefined, [1, 0, 1]].map((nod) => ({ position: [2, 0, 1], subject: [0, 0, 2], isWaySeen, nod })),
);
const event = fc.oneof(
  { weight: 1, arbitrary: fc.record({ kind: fc.constant("newGoal"), isAtRest: fc.boolean() }) },
  { weight: 4, arbitrary: fc.record({ kind: fc.constant("route"), isFacing: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant("noRoute"), time: fc.nat() }) },
  { weight: 3, arbitrary: fc.constant({ kind: "atViewpoint" }) },
  {
    weight: 2,
    arbitrary: fc.record({
      kind: fc.constant("heldUp"),
      viewpoint: fc.constantFrom(undefined, ...VIEWPOINTS),
    }),
  },
);
const MOVING = ["flying", "backingOff", "nodding"];

test("PLAN-13: the vehicle sets off only along a way that it has seen, a detour always ends, and only the goal makes a dead end", () => {
  checkProperty(
    fc.array(event, { minLength: 30, maxLength: 60 }),
    (events, reach) => {
      let state = FLYING;
      for (const happened of events) {
        const next = nextProgress(state, happened);
        const isDetour = targetOf(state, GOAL) !== GOAL;
        if (next.phase !== state.phase) reach(next.phase);
        if (!MOVING.includes(state.phase) && MOVING.includes(next.phase))
          expect(happened.isFacing === true || happened.isAtRest === false).toBe(true);
        if (state.phase === "flying" && next.phase === "backingOff")
          expect(next.viewpoint.isWaySeen).toBe(true);
        if (next.phase === "deadEnd")
          expect([isDetour, next.since]).toEqual([false, state.since ?? happened.time]);
        if (happened.kind === "route") expect(next.phase).not.toBe("deadEnd");
        const endsDetour =
          ["newGoal", "noRoute"].includes(happened.kind) ||
          (happened.kind === "heldUp" && MOVING.includes(state.phase));
        if (isDetour && endsDetour) expect(targetOf(next, GOAL)).toBe(GOAL);
        state = next;
      }
    },
    { reach: { looking: 0.5, backingOff: 0.3, nodding: 0.1, deadEnd: 0.3 } },
  );
});
