import {
  add,
  distance,
  norm,
  quaternionFromEuler,
  rotate,
  scale,
  subtract,
  wrapAngle,
} from "@goshawk/geometry";
import { checkProperty, real, seededRandom, vector } from "@goshawk/testing";
import fc from "fast-check";
import { FeedForward } from "../src/feed-forward.ts";
import { Follower } from "../src/follower.ts";
import { Creep, trackingSchema } from "../src/index.ts";
import { MapFrame } from "../src/map-frame.ts";
import { SweptPath } from "../src/swept-path.ts";
import { Watchdog } from "../src/watchdog.ts";
import { STEP, Vehicle, weave } from "./vehicle.ts";

const MARGINS = { margin: 0.2, marginGrowth: { speed: 0.05, acceleration: 0.03, vertical: 0.4 } };
const LEVEL = [0, 0, 0, 1];
const NONE = { learn: false, rejectGusts: false, feedForward: { drag: 0, gain: 1, lag: 0 } };

function follow(settings: object) {
  const feedForward = new FeedForward(trackingSchema.parse(settings), "px4");
  return { feedForward, follower: new Follower(MARGINS, { preview: weave }, feedForward) };
}

/** The worst error in the second half of 24 s. */
function fly(model: object, settings: object) {
  const { feedForward, follower } = follow(settings);
  const vehicle = new Vehicle([0, 0, 0], model);
  for (let time = -15; time < 0; time += STEP) vehicle.fly(weave(time));
  let worst = 0;
  for (let time = 0; time < 24; time += STEP) {
    const estimate = {
      time,
      position: vehicle.position,
      velocity: vehicle.velocity,
      orientation: vehicle.attitude(),
    };
    vehicle.fly(follower.command(weave(time)));
    follower.compare(estimate, STEP);
    if (time > 12) worst = Math.max(worst, distance(estimate.position, weave(time).position));
  }
  return { worst, terms: feedForward.terms };
}

test("TRACKING-1: the drag is found, and most of the error goes, whatever the wind and the autopilot's gains", () => {
  const models = fc.record({
    drag: real(0, 1.2),
    lag: real(0.08, 0.22),
    stiffness: real(0.7, 2),
    wind: vector(-2, 2),
  });
  checkProperty(
    fc.noBias(models),
    ({ wind: [east, north], ...rest }, reach) => {
      const model = { ...rest, wind: [east, north, 0] };
      const [plain, learned] = [fly(model, NONE), fly(model, {})];
      expect(Math.abs(learned.terms.drag - model.drag)).toBeLessThan(0.15);
      expect(learned.worst).toBeLessThan(plain.worst / 3);
      reach("far from the first guess", model.drag > 0.8);
      reach("stiff", model.stiffness > 1.5);
    },
    { runs: 20, reach: { "far from the first guess": 0.1, stiff: 0.1 } },
  );
});

test("TRACKING-2: whatever the estimates, the terms keep their bounds, and what is added to the plan is bounded", () => {
  checkProperty(
    fc.noBias(fc.tuple(fc.nat(), real(-3, 3), real(0, 3))),
    ([seed, slip, noise], reach) => {
      const random = seededRandom(seed);
      const { feedForward, follower } = follow({});
      for (let time = 0; time < 8; time += STEP) {
        const planned = weave(time);
        const command = follower.command(planned);
        const added = subtract(
          feedForward.accelerationFor({ ...planned, jerk: [99, 0, 99] }),
          planned.acceleration,
        );
        if (Math.max(...added.map(Math.abs)) > 7 + 1e-9 || added[2] !== 0)
          throw new Error(`${added} was added`);
        if (
          command.position !== planned.position ||
          !(distance(command.acceleration, planned.acceleration) <= 7 * Math.SQRT2 + 4 + 4) ||
          !(distance(command.velocity, planned.velocity) <= 0.8 + 1e-9)
        )
          throw new Error(`the command is at ${command.position}, with velocity ${command.velocity}`);
        // A vehicle that does not answer to the feed-forward at all.
        const { position, velocity } = weave(time + slip / 3);
        const shaken = velocity.map((value) => value + noise * (random() - 0.5));
        follower.compare({ time, position, velocity: shaken, orientation: LEVEL }, STEP);
      }
      const { drag, gain, lag } = feedForward.terms;
      expect([drag >= 0, drag <= 1.5, gain >= 0.8, gain <= 1.6, lag >= 0, lag <= 0.3]).not.toContain(false);
      reach(
        "at a bound",
        drag < 0.01 || drag > 1.49 || gain < 0.81 || gain > 1.59 || lag < 0.01 || lag > 0.29,
      );
    },
    { runs: 30, reach: { "at a bound": 0.15 } },
  );
});

test("with learning off the terms stay as set", () => {
  const feedForward = { drag: 0.7, gain: 1.1, lag: 0.05 };
  expect(fly({ drag: 0.1 }, { learn: false, feedForward }).terms).toEqual(feedForward);
});

test("TRACKING-7: an estimate that creeps is held on its setpoint, and one that does not changes no command", () => {
  checkProperty(
    fc.noBias(fc.tuple(fc.oneof(fc.constant([0, 0, 0]), vector(-0.3, 0.3)), real(0.2, 1))),
    ([size, rate], reach) => {
      const worst = [false, true].map((isCountered) => {
        const [creep, vehicle] = [new Creep(), new Vehicle([0, 0, 0])];
        let most = 0;
        for (let time = 0; time < 20; time += STEP) {
          const { position, velocity } = vehicle;
          creep.add({ time, position, velocity });
          vehicle.fly(isCountered ? creep.counter(weave(0), time) : weave(0));
          vehicle.position = add(vehicle.position, scale(size, Math.sin(rate * time) * STEP));
          most = Math.max(most, norm(vehicle.position));
        }
        return most;
      });
      expect(worst[1]).toBeLessThanOrEqual(worst[0] / 2);
      reach("wobbles by over 20 cm", worst[0] > 0.2);
      reach("still", worst[0] === 0);
    },
    { runs: 30, reach: { "wobbles by over 20 cm": 0.2, still: 0.2 } },
  );
});

test("TRACKING-3: after any jumps that are absorbed, the map and the setpoint lie where they did, as seen from the vehicle", () => {
  const jumps = fc.array(fc.record({ shift: vector(-3, 3), turn: real(-3, 3), travel: vector(-20, 20) }), {
    minLength: 1,
    maxLength: 4,
  });
  checkProperty(
    fc.tuple(jumps, vector(-30, 30)),
    ([steps, landmark], reach) => {
      const frame = new MapFrame(Infinity);
      const turned = (vector, angle: number) => rotate(quaternionFromEuler(0, 0, angle), vector);
      // The vehicle as the map and as the autopilot have it. It faces along the map's x.
      let [inMap, reported, heading] = [[0, 0, 0], [0, 0, 0], 0];
      for (const { shift, turn, travel } of steps) {
        inMap = add(inMap, travel);
        reported = add(add(reported, turned(travel, heading)), shift);
        heading += turn;
        frame.absorb({ shift, turn }, reported);
      }
      const pose = frame.poseToMap({ position: reported, orientation: quaternionFromEuler(0, 0, heading) });
      expect(
        distance(pose.position, inMap) + distance(rotate(pose.orientation, [1, 0, 0]), [1, 0, 0]),
      ).toBeLessThan(1e-9);
      const planned = { ...weave(2), position: landmark };
      const sent = frame.setpointToAutopilot(planned);
      expect(
        distance(turned(subtract(sent.position, reported), -heading), subtract(landmark, inMap)),
      ).toBeLessThan(1e-9);
      expect(distance(turned(sent.velocity, -heading), planned.velocity)).toBeLessThan(1e-9);
      expect(distance(turned(sent.acceleration, -heading), planned.acceleration)).toBeLessThan(1e-9);
      expect(wrapAngle(sent.yaw - heading)).toBeCloseTo(0, 9);
      reach("several", steps.length > 1);
    },
    { reach: { several: 0.4 } },
  );
});

test("a turn that spoils the map moves the yaw, and leaves the path where it is", () => {
  const frame = new MapFrame(0.25);
  frame.absorb({ shift: [0, 0, 0], turn: 0.6 }, [3, 4, 1]);
  const { yaw, position, velocity } = frame.setpointToAutopilot(weave(2));
  expect([frame.isSpoiled, yaw]).toEqual([true, expect.closeTo(0.6, 9)]);
  expect(distance(position, weave(2).position) + distance(velocity, weave(2).velocity)).toBeLessThan(1e-9);
});

test("TRACKING-4: the deviation is that from the swept tube, however late or early the vehicle is in it", () => {
  checkProperty(
    fc.noBias(fc.tuple(real(2, 20), real(-1.3, 0.25), vector(-0.4, 0.4))),
    ([now, lead, offset], reach) => {
      const path = new SweptPath(MARGINS);
      for (let time = now - 2; time <= now; time += STEP) path.extend(weave(time));
      const position = add(weave(now + lead).position, offset);
      const found = path.deviationOf(
        position,
        [0, 0.1, 0.2, 0.3].map((ahead) => weave(now + ahead)),
      );
      let [nearest, share] = [Infinity, Infinity];
      for (let time = now - 1.5; time <= now + 0.3; time += 0.002) {
        const there = weave(time);
        const [x, y, z] = subtract(position, there.position);
        const growth = 0.05 * norm(there.velocity) + 0.03 * norm(there.acceleration);
        nearest = Math.min(nearest, Math.hypot(x, y, z));
        share = Math.min(share, Math.hypot(x / (0.2 + growth), y / (0.2 + growth), z / (0.2 + 0.4 * growth)));
      }
      expect(Math.abs(found.distance - nearest)).toBeLessThan(0.03);
      expect(Math.abs(found.share - share)).toBeLessThan(0.1 * Math.max(share, 1));
      reach("outside", share > 1);
      reach("inside, far from the setpoint", share < 1 && distance(position, weave(now).position) > 1);
    },
    { reach: { outside: 0.2, "inside, far from the setpoint": 0.1 } },
  );
});

test("TRACKING-5: a vehicle outside its margin is never flown on, and not for long", () => {
  const spell = fc.record({
    share: fc.oneof(real(0, 1), real(1.01, 2.9), real(3, 6)),
    steps: fc.integer({ min: 1, max: 200 }),
  });
  checkProperty(
    fc.noBias(fc.array(spell, { minLength: 1, maxLength: 12 })),
    (spells, reach) => {
      const watchdog = new Watchdog();
      let [outside, inside, replans] = [0, 0, 0];
      for (const { share, steps } of spells) {
        for (let step = 0; step < steps; step++) {
          const advice = watchdog.advise({ share, distance: 0.4 * share }, STEP);
          if (share > 1 ? advice === "follow" : share <= 0.8 && advice !== "follow")
            throw new Error(`${advice} at ${share}`);
          if (share > 1) outside += STEP;
          else inside += STEP;
          if (advice !== "replan") continue;
          replans += 1;
          break;
        }
      }
      if (outside + 2 * replans < 9.9) expect(watchdog.hasGivenUp).toBe(false);
      if (outside + 2 * replans - 0.15 * inside > 10.1) expect(watchdog.hasGivenUp).toBe(true);
      reach("given up", watchdog.hasGivenUp);
      reach("recovered", outside > 0 && !watchdog.hasGivenUp);
    },
    { reach: { "given up": 0.15, recovered: 0.2 } },
  );
});
