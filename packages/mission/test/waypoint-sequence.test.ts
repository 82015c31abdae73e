import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { WaypointSequence } from "../src/index.ts";

const TICK = 0.25;
const LEG = 4;

test("MISSION-5: waypoints are left in order, none before its hold is over, and none that is blocked unless allowed", () => {
  const drawn = fc.record({
    hold: fc.constantFrom(0, 0, 2),
    passRadius: fc.constantFrom(0, 1.1),
    lag: fc.constantFrom(0, 1, 99),
    end: fc.constantFrom("reached", "reached", "reached", "reached", "unreachable", "unreachable", "stalled"),
  });
  checkProperty(
    fc.tuple(fc.array(drawn, { minLength: 1, maxLength: 4 }), fc.boolean()),
    ([legs, passesOver], reach) => {
      const sequence = new WaypointSequence(passesOver);
      sequence.load({
        waypoints: legs.map((leg, at) => ({ ...leg, name: `${at}`, position: [LEG * at, 0, 0] })),
      });
      let time = 0;
      for (const [at, { hold, passRadius, lag, end }] of legs.entries()) {
        // The setpoint flies at 1 m/s, and stops 2 m short of a waypoint that it cannot reach.
        const [from, isLast] = [time, at === legs.length - 1];
        let progress;
        while (progress === undefined || progress.kind === "holding") {
          const flown = (time += TICK) - from;
          const setpoint = [LEG * at - Math.max(LEG - flown, end === "reached" ? 0 : 2), 0, 0];
          const status = { phase: flown < LEG ? "flying" : end, reason: "it is so" };
          progress = sequence.update({ time, status, setpoint, isSettled: flown >= LEG + lag });
        }
        const isPassedOver = end === "unreachable" && passesOver && !isLast;
        expect([progress.waypoint.name, progress.kind]).toEqual([`${at}`, isPassedOver ? "passedOver" : end]);
        expect(sequence.isComplete).toBe(isLast && end === "reached");
        reach("passed over", isPassedOver);
        reach("blocked last", end === "unreachable" && passesOver && isLast);
        if (isPassedOver) continue;
        if (end !== "reached") return;
        const stop = LEG + (isLast && hold === 0 ? 0 : Math.min(lag, 3)) + hold;
        expect(time - from).toBe(passRadius > 0 && hold === 0 && !isLast ? LEG - 1 : stop);
        reach("held", hold > 0);
      }
    },
    { runs: 200, reach: { "passed over": 0.05, "blocked last": 0.04, held: 0.2 } },
  );
});

test.each([
  ["circles it at 2 m", true, () => 2, 20],
  ["circles it without leave to pass over", false, () => 2, undefined],
  ["is on a detour, far from it", true, () => 6, undefined],
  ["creeps nearer", true, (time: number) => 4 - time / 20, undefined],
])("a waypoint is searched for only so long: a vehicle that %s", (_, passesOver, gapAt, leftAt) => {
  const sequence = new WaypointSequence(passesOver);
  sequence.load({ waypoints: [0, 50].map((east) => ({ position: [east, 0, 0], hold: 0, passRadius: 0 })) });
  const status = { phase: "flying" };
  const times = Array.from({ length: 60 }, (_, time) => time);
  expect(times.find((time) => sequence.update({ time, status, setpoint: [gapAt(time), 0, 0] }))).toBe(leftAt);
});
