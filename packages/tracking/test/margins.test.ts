import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { fitMargins } from "../src/index.ts";
import { settingsWith } from "./rig.ts";

test("TRACKING-8: at any speed and acceleration, the fitted margins are at least those asked for and those expected", () => {
  const growths = fc.oneof(
    fc.constant({ speed: 0, acceleration: 0, vertical: 1 }),
    fc.record({ speed: real(0, 0.1), acceleration: real(0, 0.05), vertical: real(0, 1) }),
  );
  checkProperty(
    fc.noBias(fc.tuple(real(0, 0.5), growths, real(0, 0.2), real(0, 8), real(0, 8))),
    ([margin, marginGrowth, trackingLag, v, a], reach) => {
      const { vehicle } = fitMargins(settingsWith({ vehicle: { margin, marginGrowth }, trackingLag }));
      const room = (base: number, { speed, acceleration, vertical }) =>
        [1, vertical].map((share) => base + share * (speed * v + acceleration * a));
      const fitted = room(vehicle.margin, vehicle.marginGrowth);
      const asked = room(margin, marginGrowth);
      const expected = room(0.25, { speed: trackingLag, acceleration: 0.02, vertical: 0.2 });
      fitted.forEach((metres, axis) =>
        expect(metres).toBeGreaterThanOrEqual(Math.max(asked[axis], expected[axis])),
      );
      const isModest = margin <= 0.25 && marginGrowth.speed + marginGrowth.acceleration === 0;
      if (isModest) expect(fitted).toEqual(expected);
      reach("nothing asked", isModest);
      reach("more asked", asked[0] > expected[0]);
    },
    { reach: { "nothing asked": 0.1, "more asked": 0.1 } },
  );
});
