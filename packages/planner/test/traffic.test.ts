import { distance } from "@goshawk/geometry";
import { endTime, hover, splice, stateAt } from "@goshawk/primitives";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { Planner } from "../src/index.ts";
import { KnownWorld, START } from "./known-world.ts";

const HALF = [0.3, 0.3, 0.9];
/** The ball and `vehicle.moverMargin`. */
const DISTANCE = 0.7;
const STEP = 0.1;

/** Someone who walks straight, and passes a point at a time. */
function walker([x, y], when, bearing, speed) {
  const velocity = [speed * Math.cos(bearing), speed * Math.sin(bearing), 0];
  const at = (time) => [x + (time - when) * velocity[0], y + (time - when) * velocity[1], 0.9];
  const deviations = {
    positionDeviation: [0.05, 0.05, 0],
    velocityDeviation: [0.1, 0.1, 0],
    acceleration: [1, 1, 0],
  };
  return {
    gapTo: (point, time) =>
      Math.hypot(...at(time).map((middle, axis) => Math.max(Math.abs(point[axis] - middle) - HALF[axis], 0))),
    track: (time) => ({
      id: 1,
      time,
      position: at(time),
      velocity,
      halfSize: HALF,
      seenFor: 1,
      unseenFor: 0,
      ...deviations,
    }),
  };
}

function leastGap(trajectory, walkers, from, to) {
  let least = Infinity;
  for (let time = from; time <= to; time += 0.01)
    for (const { gapTo } of walkers) least = Math.min(least, gapTo(stateAt(trajectory, time).position, time));
  return least;
}

function fly(walkers, goal, seconds, onPlan = () => undefined) {
  const { settings, map } = new KnownWorld();
  const planner = new Planner({ ...settings, planner: { ...settings.planner, replanRate: 1 / STEP } }, map);
  let [committed, heading, gap] = [hover(START, 0), 0, Infinity];
  for (let time = 0; time < seconds; time += STEP) {
    const movers = walkers.map(({ track }) => track(time));
    const plan = planner.replan({ time, committed, goal, heading, clouds: [], movers });
    onPlan(plan, committed, time);
    if (plan.verdict !== undefined) return { verdict: plan.verdict, gap, committed };
    if (plan.trajectory !== undefined) committed = splice(committed, plan.trajectory, time);
    heading = plan.heading ?? heading;
    gap = Math.min(gap, leastGap(committed, walkers, time, time + STEP));
  }
  return { gap, committed };
}

test("PLAN-14: a trajectory that replaces a clear one keeps the distance from steady movers at every instant, and so does its stop", () => {
  const crossing = fc.tuple(real(1.5, 3.5), real(1.6, 2.6), real(0.5, 5.8), real(0.6, 1.4));
  checkProperty(
    fc.noBias(fc.array(crossing, { minLength: 1, maxLength: 2 })),
    (crossings, reach) => {
      const walkers = crossings.map(([x, when, bearing, speed]) => walker([x, 0], when, bearing, speed));
      if (leastGap(hover(START, 0), walkers, 0, 0.5) < 1.2) return;
      const { verdict, gap } = fly(walkers, [5, 0, 1.1], 20, ({ trajectory }, committed, time) => {
        // With the most that a region swells, so that the planner too takes it for clear.
        const wasClear =
          leastGap(committed, walkers, time, Math.max(endTime(committed), time) + 0.45) > DISTANCE + 0.45;
        if (trajectory === undefined || !wasClear) return;
        const least = leastGap(trajectory, walkers, time, endTime(trajectory) + 0.4);
        reach("near", least < DISTANCE + 0.6);
        expect(least).toBeGreaterThan(DISTANCE);
      });
      expect(verdict?.outcome).toBe("reached");
      expect(gap).toBeGreaterThan(0.6);
    },
    { runs: 14, reach: { near: 0.3 } },
  );
});

test("PLAN-15: a hovering vehicle steps aside for a walker from any side, and stays for one who passes well clear", () => {
  checkProperty(
    fc.noBias(fc.tuple(real(0, 6.3), real(0.6, 1.5), fc.oneof(real(-0.3, 0.3), real(2.2, 3)))),
    ([bearing, speed, aside], reach) => {
      const passing = walker(
        [START[0] - aside * Math.sin(bearing), START[1] + aside * Math.cos(bearing)],
        3,
        bearing,
        speed,
      );
      const { gap, committed } = fly([passing], undefined, 5.5);
      const moved = distance(stateAt(committed, 9).position, START);
      reach(aside < 1 ? "comes at it" : "passes");
      expect(gap).toBeGreaterThan(DISTANCE);
      if (aside > 1) expect(moved).toBe(0);
      else expect(moved).toBeLessThan(4);
    },
    { runs: 16, reach: { "comes at it": 0.25, passes: 0.2 } },
  );
});

test("waiting for a long file of people to pass is no stall", () => {
  const file = Array.from({ length: 22 }, (_, n) => walker([3, 0], n - 1, Math.PI / 2, 1));
  const { settings, map } = new KnownWorld({
    patience: 3,
    geofence: [
      [-3, -2],
      [5.8, -2],
      [5.8, 2],
      [-3, 2],
    ],
  });
  const planner = new Planner(settings, map);
  let [committed, verdict, time] = [hover(START, 0), undefined, 0];
  for (; verdict === undefined && time < 40; time += 0.2) {
    const movers = file.map(({ track }) => track(time)).filter(({ position }) => Math.abs(position[1]) < 5);
    const plan = planner.replan({ time, committed, goal: [5, 0, 1.1], heading: 0, clouds: [], movers });
    committed = plan.trajectory === undefined ? committed : splice(committed, plan.trajectory, time);
    verdict = plan.verdict;
  }
  expect([verdict?.outcome, time > 18]).toEqual(["reached", true]);
});
