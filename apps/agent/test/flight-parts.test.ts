import { FlightClock } from "../src/clock/flight-clock.ts";
import { HoverDetector } from "../src/flight/hover.ts";
import { redirect } from "../src/mission/redirect.ts";
import { Steering } from "../src/flight/steering.ts";
import { findBreach, findStaleness } from "../src/flight/watchdog.ts";
import { configWith, sequenceOf } from "./support.ts";

const state = (time: number, position: number[], velocity = [0, 0, 0]) => ({
  time,
  position,
  velocity,
  orientation: [0, 0, 0, 1],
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

test("a brake holds a vehicle that stays in place, whatever speed its estimator shows", () => {
  const steering = new Steering();
  steering.brake(state(0, [1, 0, 1], [0.5, 0.2, 0]), true);
  expect(steering.anchor?.position).toEqual([1, 0, 1]);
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
  [[1, 1, 1], undefined],
  [[1, 1, 3.1], /outside agent.safety.geofence/],
  [[8, 1, 1], /outside the autopilot's fence \(FENCE_RADIUS 6 m\)/],
])("a vehicle at %j is %s", (position, words) => {
  const config = configWith({ "agent.safety.geofence": { min: [0, 0, 0], max: [9, 9, 3] } });
  const autopilotFence = {
    home: [2.2, 1, 0],
    bounds: [{ kind: "radius", metres: 6, parameter: "FENCE_RADIUS" }],
  };
  expect(findBreach({ ...config, autopilotFence }, position)).toEqual(
    words && { fault: "geofence", detail: expect.stringMatching(words) },
  );
});

test.each([
  ["a quick wobble of 5 cm, at up to 0.6 m/s", (time: number) => 0.05 * Math.sin(12 * time), true],
  ["a drift at 0.4 m/s", (time: number) => 0.4 * time, false],
  ["the turning point of a swing", (time: number) => 2 * Math.cos(2 * (time - 1.7)), false],
])("%s is a hover or not", (_, east, isHovering) => {
  const hover = new HoverDetector();
  for (let tick = 0; tick <= 100; tick++) hover.add(state(tick / 50, [east(tick / 50), 0, 1]));
  expect(hover.isHovering).toBe(isHovering);
});

test("the flight's clock keeps the autopilot's pace, waits out a small correction, and runs on after a reboot", () => {
  let [local, offset] = [10, 500];
  const telemetry = {
    autopilotTime: (time: number) => offset + time / 2,
    stamped: { latest: { time: 505.9 } },
  };
  const clock = new FlightClock(telemetry, () => local);
  const readings = [
    [12, 500],
    [12.1, 499.9],
    [14, 500],
    [15, -7],
    [17, -7],
  ].map((now) => {
    [local, offset] = now;
    return local === 12 ? [clock.now(), clock.state.time] : clock.now();
  });
  expect(readings).toEqual([[11, expect.closeTo(10.9, 9)], 11, 12, 12, 13]);
});

describe("a goal from ROS", () => {
  const config = configWith({ "planner.altitude": [1, 2] });
  const create = () => sequenceOf([5, 0, 1], [9, 0, 1]);

  test("a goal drawn on the ground keeps the height, and replaces the rest with its landing", () => {
    const waypoints = Object.assign(create(), { ending: "land" });
    expect(
      redirect(waypoints, config, { position: [3, 4, 0], planar: true, frameId: "/map" }, 1.4),
    ).toBeUndefined();
    expect([waypoints.remaining, waypoints.ending]).toEqual([[[3, 4, 1.4]], undefined]);
  });

  test.each([
    [[3, 4, 1], "base_link", /frame "base_link"/],
    [[3, 4, 9], "map", /outside planner.altitude \(1 to 2 m\)/],
    [[NaN, 4, 1], "map", /100 km/],
  ])("%j in %s is refused", (position, frameId, why) => {
    const waypoints = create();
    expect(redirect(waypoints, config, { position, planar: false, frameId }, 1)).toMatch(why);
    expect(waypoints.remaining).toHaveLength(2);
  });
});
