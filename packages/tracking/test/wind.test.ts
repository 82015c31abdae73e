import { add, distance, lerp, norm, scale } from "@goshawk/geometry";
import { checkProperty, real, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { FeedForward } from "../src/feed-forward.ts";
import { Follower } from "../src/follower.ts";
import { Governor } from "../src/governor.ts";
import { fitToWind, trackingSchema, WindGauge } from "../src/index.ts";
import { settingsWith } from "./rig.ts";
import { STEP, Vehicle, weave } from "./vehicle.ts";

const MARGINS = { margin: 0.2, marginGrowth: { speed: 0, acceleration: 0, vertical: 1 } };
const HOVER = weave(0);
const estimateOf = (vehicle, time) => ({
  time,
  position: vehicle.position,
  velocity: vehicle.velocity,
  orientation: vehicle.attitude(),
});

function settled(model) {
  const vehicle = new Vehicle([0, 0, 0], model);
  for (let time = 0; time < 20; time += STEP) vehicle.fly(HOVER);
  return vehicle;
}

/** The root mean square error of a hover in gusts. Estimates arrive `delay` steps late. */
function hoverError(model, seed, delay, rejectGusts) {
  const feedForward = new FeedForward(trackingSchema.parse({ rejectGusts }), "px4");
  const follower = new Follower(MARGINS, { preview: () => HOVER }, feedForward);
  const [vehicle, random, estimates] = [settled(model), seededRandom(seed), []];
  let [gust, sum] = [[0, 0, 0], 0];
  for (let step = 0; step < 1000; step++) {
    gust = add(lerp(gust, [0, 0, 0], STEP / 2), scale([random() - 0.5, random() - 0.5, 0], 0.5));
    vehicle.model.wind = add(model.wind, gust);
    estimates.push(estimateOf(vehicle, step * STEP));
    vehicle.fly(follower.command({ ...HOVER, time: step * STEP }));
    if (step >= delay) follower.compare(estimates.shift(), STEP);
    sum += distance(vehicle.position, HOVER.position) ** 2;
  }
  return Math.sqrt(sum / 1000);
}

test("TRACKING-9: leaning against gusts cuts their error, for slow and stiff autopilots and late estimates", () => {
  const models = fc.record({
    drag: real(0.3, 1.2),
    lag: real(0.08, 0.22),
    stiffness: real(0.7, 2),
    wind: fc.constant([0, 3, 0]),
  });
  checkProperty(
    fc.noBias(fc.tuple(models, fc.nat(), fc.integer({ min: 0, max: 3 }))),
    ([model, seed, delay], reach) => {
      const [plain, leaning] = [false, true].map((rejects) => hoverError(model, seed, delay, rejects));
      expect(leaning).toBeLessThan(0.6 * plain);
      reach("stiff, slow to tilt and late", model.stiffness > 1.3 && model.lag > 0.14 && delay > 1);
    },
    { runs: 30, reach: { "stiff, slow to tilt and late": 0.05 } },
  );
});

test("TRACKING-10: a hover shows the wind's push, and a strong one lowers the limits and widens the margin", () => {
  checkProperty(
    fc.noBias(fc.tuple(real(0.1, 1), real(-4, 4), real(-4, 4))),
    ([drag, east, north], reach) => {
      const [vehicle, gauge] = [settled({ drag, wind: [east, north, 0] }), new WindGauge()];
      for (let time = 0; time < 2; time += STEP) {
        // A step of the setpoint tilts the vehicle too, and is no wind.
        vehicle.fly({ ...HOVER, position: [0.3, 0, 0] });
        gauge.add(estimateOf(vehicle, time));
      }
      const push = drag * norm([east, north, 0]);
      expect(Math.abs(gauge.push - push)).toBeLessThan(0.2);
      const settings = settingsWith();
      const { limits, margin } = fitToWind(settings, push).vehicle;
      const changes = [
        limits.velocity[0] < 2.5,
        limits.acceleration[1] < 5,
        margin > settings.vehicle.margin,
      ];
      expect(changes).toEqual(Array(3).fill(push > 1));
      reach(push > 1 ? "strong" : "calm");
    },
    { runs: 40, reach: { strong: 0.2, calm: 0.2 } },
  );
});

test("TRACKING-11: at the governor's speed the thrust has room in any steady wind, and a vehicle that lags is given time to catch up", () => {
  checkProperty(
    fc.noBias(fc.tuple(real(0.5, 1.2), real(-3, 3), real(-2, 2), real(0, 7), real(0.6, 1.5))),
    ([drag, east, north, bearing, lag], reach) => {
      const settings = settingsWith().vehicle;
      const [vehicle, governor] = [settled({ drag, wind: [east, north, 0] }), new Governor(settings)];
      const way = [Math.cos(bearing), Math.sin(bearing), 0];
      for (let time = 0; time < 3; time += STEP) {
        vehicle.fly(HOVER);
        governor.add(estimateOf(vehicle, time), way, 0, drag);
      }
      const top = Math.hypot(settings.limits.velocity[0], settings.limits.velocity[1]);
      const airspeed = Math.min(governor.speedLimit, top) - east * way[0] - north * way[1];
      const thrust = drag * airspeed + settings.limits.acceleration[0] / 2;
      reach(governor.speedLimit < Infinity ? "capped" : "free");
      expect(thrust).toBeLessThan(7.7);
      if (governor.speedLimit < Infinity) expect(thrust).toBeGreaterThan(7.3);
      governor.add({ ...estimateOf(vehicle, 9), velocity: scale(way, 2) }, way, lag, drag);
      expect(governor.speedLimit).toBeLessThan(2);
    },
    { runs: 40, reach: { capped: 0.05, free: 0.2 } },
  );
});
