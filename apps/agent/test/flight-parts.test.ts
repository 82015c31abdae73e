import { Itinerary } from "../src/flight/itinerary.ts";
import { Steering } from "../src/flight/steering.ts";
import { findStaleness, findStraying } from "../src/flight/watchdog.ts";
import { configWith } from "./support.ts";

const state = (time: number, position: number[], velocity = [0, 0, 0]) => ({
  time,
  position,
  velocity,
  orientation: [0, 0, 0, 1],
});
const cruising = (time: number) => ({
  time,
  position: [5 * time, 0, 1],
  velocity: [5, 0, 0],
  acceleration: [0, 0, 0],
  yaw: 0,
});

test("the tracking error is taken at the estimate's own time", () => {
  const steering = new Steering();
  for (let tick = 0; tick <= 25; tick++) steering.follow(cruising(tick / 50));
  expect(steering.trackingError(state(0.31, [1.55, 0.2, 1]))).toBeCloseTo(0.2, 9);
  expect(steering.trackingError(state(-1, [0, 0, 1]))).toBeUndefined();
});

test("setpoints move with a jump of the estimate, unless it came before the navigator started", () => {
  const steering = new Steering();
  steering.absorb({ shift: [9, 9, 9], turn: 1 });
  steering.follow(cruising(0));
  steering.absorb({ shift: [0, 2, 0], turn: 0.5 });
  expect(steering.trackingError(state(0.01, [0.05, 2, 1]))).toBeCloseTo(0, 9);
  expect(steering.follow(cruising(1))).toMatchObject({ position: [5, 2, 1], yaw: expect.closeTo(0.5, 9) });
});

test("a brake holds the place where the vehicle got slow, not the one it has flown past", () => {
  const steering = new Steering();
  const targets = [
    state(0, [0, 0, 1], [3, 0, 0]),
    state(1, [2, 0, 1], [0.1, 0, 0]),
    state(2, [2.3, 0, 1], [1, 0, 0]),
  ].map((now) => steering.brake(now));
  expect(targets).toMatchObject([0, 2, 2].map((x) => ({ position: [x, 0, 1], velocity: [0, 0, 0] })));
});

test.each([
  [{}, undefined],
  [{ state: 0.31, depth: 9 }, "staleState"],
  [{ state: NaN }, "staleState"],
  [{ heartbeat: 6 }, "staleState"],
  [{ depth: 0.51 }, "staleDepth"],
  [{ job: 1.1 }, "lateWorker"],
])("ages of %j are %s", (ages, fault) => {
  expect(
    findStaleness(configWith(), { heartbeat: 3, state: 0.29, depth: 0.49, job: -Infinity, ...ages })?.fault,
  ).toBe(fault);
});

test.each([
  [[1, 1, 1], 0.39, undefined],
  [[1, 1, 1], 0.41, "tracking"],
  [[1, 1, 1], 1.3, "offCourse"],
  [[1, 1, 3.1], 0, "geofence"],
])("at %j and %f m off, it is %s", (position, error, fault) => {
  const config = configWith({
    "vehicle.margin": 0.4,
    "agent.safety.geofence": { min: [0, 0, 0], max: [9, 9, 3] },
  });
  expect(findStraying(config, position, error)?.fault).toBe(fault);
});

describe("Itinerary", () => {
  const config = configWith({ "planner.altitude": [1, 2] });
  const create = () =>
    new Itinerary({
      waypoints: [
        [5, 0, 1],
        [9, 0, 1],
      ],
      passRadius: 1,
    });

  test("passes a waypoint on the way, but not the last", () => {
    const itinerary = create();
    expect([itinerary.isPassed([3.9, 0, 1]), itinerary.isPassed([4.1, 0, 1])]).toEqual([false, true]);
    itinerary.advance();
    expect([itinerary.isPassed([9, 0, 1]), itinerary.isComplete]).toEqual([false, false]);
    itinerary.advance();
    expect(itinerary.isComplete).toBe(true);
  });

  test("a goal drawn on the ground keeps the height, and replaces the rest", () => {
    const itinerary = create();
    expect(
      itinerary.redirect(config, { position: [3, 4, 0], planar: true, frameId: "/map" }, 1.4),
    ).toBeUndefined();
    expect(itinerary.remaining).toEqual([[3, 4, 1.4]]);
  });

  test.each([
    [[3, 4, 1], "base_link", /frame "base_link"/],
    [[3, 4, 9], "map", /outside planner.altitude \(1 to 2 m\)/],
    [[NaN, 4, 1], "map", /100 km/],
  ])("%j in %s is refused", (position, frameId, why) => {
    const itinerary = create();
    expect(itinerary.redirect(config, { position, planar: false, frameId }, 1)).toMatch(why);
    expect(itinerary.remaining).toHaveLength(2);
  });
});
