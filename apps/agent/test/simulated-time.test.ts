import { checkProperty, real, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { SimulatedTime } from "../src/camera/simulated-time.ts";

const WALL = 1.8e9;

test("AGENT-10: a stamp in simulated time is dated to the instant at which the autopilot's clock kept pace with it", () => {
  const offsets = fc.oneof(fc.constant(0), real(0.1, 500), real(-5, -0.1));
  checkProperty(
    fc.noBias(fc.tuple(real(0.3, 3), offsets, fc.nat())),
    ([rate, offset, seed], reach) => {
      const random = seededRandom(seed);
      const autopilot = {
        autopilotTime: (local) => 9 + rate * local,
        localTime: (time) => (time - 9) / rate,
      };
      const simulated = (local: number) => 9 + rate * local + offset;
      const time = new SimulatedTime(autopilot);
      for (let tick = 0; tick < 30; tick++)
        time.tick(simulated(tick / 20), tick / 20 + (tick % 4 === 0 ? 0.04 : 0.003) * random());
      const error = Math.abs(time.date(simulated(1.4), WALL) - 1.4);
      expect(error).toBeLessThan(offset === 0 ? 1e-9 : 0.003);
      expect(time.date(WALL - 0.05, WALL)).toBeUndefined();
      reach(offset === 0 ? "one clock" : "two clocks");
      reach("slow", rate < 0.8);
    },
    { reach: { "one clock": 0.15, "two clocks": 0.4, slow: 0.1 } },
  );
});

test("without /clock no stamp is simulated, and without an autopilot the ticks alone date it", () => {
  const time = new SimulatedTime({ autopilotTime: () => NaN, localTime: () => NaN });
  expect(time.date(12, WALL)).toBeUndefined();
  time.tick(12.5, 3);
  expect(time.date(12, WALL)).toBe(2.5);
});
