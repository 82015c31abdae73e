import { hover, splice, stateAt } from "@goshawk/primitives";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { Planner } from "../src/index.ts";
import { KnownWorld } from "./known-world.ts";

const WALL = 1;

test("PLAN-16: a vehicle that rests within its growing margin of a wall leaves it", () => {
  checkProperty(
    fc.noBias(fc.tuple(real(0, 0.1), real(0.02, 0.1), real(0, Math.PI))),
    ([depth, speed, bearing]) => {
      const vehicle = { margin: 0.25, marginGrowth: { speed, acceleration: 0.02, vertical: 0.2 } };
      const { settings, map } = new KnownWorld({}, vehicle).addFence([-5, WALL + 0.1], [5, WALL + 0.1]);
      const y = WALL - settings.vehicle.radius - vehicle.margin + depth;
      const goal = [4 * Math.cos(bearing), y - 0.4 - 3 * Math.sin(bearing), 1.1];
      const planner = new Planner(settings, map);
      let [committed, verdict] = [hover([0, y, 1.1], 0), undefined];
      for (let time = 0; verdict === undefined && time < 15; time += 0.2) {
        const plan = planner.replan({ time, committed, goal, heading: -bearing, clouds: [] });
        if (plan.trajectory !== undefined) committed = splice(committed, plan.trajectory, time);
        verdict = plan.verdict;
        expect(stateAt(committed, time).position[1]).toBeLessThan(y + 0.005);
      }
      expect(verdict?.outcome).toBe("reached");
    },
    { runs: 12 },
  );
});
