import { dot, norm, normalize, subtract } from "@goshawk/geometry";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { CORRIDOR_STEPS, CorridorSolver, stateAt } from "../src/index.ts";

const LIMITS = { velocity: [5, 5, 5], acceleration: [5, 5, 5], jerk: [20, 20, 20], descentAcceleration: 5 };
const REST = { position: [3, -5e6, 1], velocity: [0, 0, 0], acceleration: [0, 0, 0] };
const DT = 0.2;

test("PRIM-25: a corridor primitive keeps a margin that grows with its speed and acceleration, and uses the room", () => {
  const growth = fc.record({ speed: real(0.02, 0.2), acceleration: real(0, 0.1), vertical: real(0, 1) });
  checkProperty(
    fc.tuple(growth, real(0, 7), real(0.05, 0.5), vector(-1, 1)),
    ([margin, turn, half, aside], reach) => {
      // A slot along x, turned about that axis.
      const walls = [1, -1].map((sign) => ({
        normal: [0, sign * Math.cos(turn), sign * Math.sin(turn)],
        offset: -half,
      }));
      const target = [20, aside[1], aside[2]];
      const step = {
        walls,
        comfort: 0,
        min: [-99, -99, -99],
        max: [99, 99, 99],
        target,
        heading: normalize(target),
      };
      const trajectory = new CorridorSolver(LIMITS, margin).solve(
        REST,
        0,
        DT,
        Array(CORRIDOR_STEPS).fill(step),
      );
      const share = Math.hypot(Math.cos(turn), margin.vertical * Math.sin(turn));
      let [least, fastest] = [Infinity, 0];
      for (let third = 3; third <= 3 * CORRIDOR_STEPS; third++) {
        const { position, velocity, acceleration } = stateAt(trajectory, (third * DT) / 3);
        const grown = share * (margin.speed * norm(velocity) + margin.acceleration * norm(acceleration));
        least = Math.min(
          least,
          half - Math.abs(dot(walls[0].normal, subtract(position, REST.position))) - grown,
        );
        fastest = Math.max(fastest, velocity[0]);
      }
      expect(least).toBeGreaterThan(-1e-6);
      if (fastest < 3) expect(least).toBeLessThan(0.005);
      reach("slowed", fastest < 3);
    },
    { reach: { slowed: 0.3 } },
  );
});
