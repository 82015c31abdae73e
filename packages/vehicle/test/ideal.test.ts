import { parseAssignment, resolveConfig } from "@goshawk/config";
import { distance, norm, yawOf } from "@goshawk/geometry";
import { checkProperty, real, seededRandom, vector } from "@goshawk/testing";
import fc from "fast-check";
import { airframeOf, ARM, findUnflyable, MOTOR_SIGNS, YAW_ARM } from "../src/airframe/airframe.ts";
import { Estimator, Wind } from "../src/disturbances/flaws.ts";
import { mix } from "../src/airframe/mixer.ts";
import { Quadrotor } from "../src/airframe/quadrotor.ts";
import { SimulatedVehicle } from "../src/index.ts";

const configure = (...settings: string[]) =>
  resolveConfig(
    settings.map((text) => parseAssignment("--set", text)),
    findUnflyable,
  );
const limits = (velocity: number, acceleration: number, jerk: number) =>
  `vehicle.limits=${JSON.stringify({ velocity, acceleration, jerk })}`;
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const ZERO = [0, 0, 0];

/** Four seconds of full jerk between the level acceleration limits, with gentle climbs and steps in yaw rate. */
function* slalom(seed: number, most: number, jerkLimit: number) {
  const random = seededRandom(seed);
  const pick = () => Math.floor(random() * 3) - 1;
  let [position, velocity, acceleration, target, yaw, yawRate] = [ZERO, ZERO, ZERO, ZERO, 0, 0];
  for (let tick = 0, dt = 0.01; tick < 400; tick++) {
    target = target.map((now, axis) => (random() < 0.025 ? pick() * (axis < 2 ? most : 2) : now));
    if (random() < 0.02) yawRate = 3 * pick();
    const jerk = target.map((goal, i) =>
      Math.max(-jerkLimit, Math.min(jerkLimit, (goal - acceleration[i]) / dt)),
    );
    yield { position, velocity, acceleration, jerk, yaw, yawRate };
    position = position.map(
      (p, i) => p + dt * (velocity[i] + dt * (acceleration[i] / 2 + (dt * jerk[i]) / 6)),
    );
    velocity = velocity.map((v, i) => v + dt * (acceleration[i] + (dt * jerk[i]) / 2));
    acceleration = acceleration.map((a, i) => a + dt * jerk[i]);
    yaw += dt * yawRate;
  }
}

test("VEH-1: the vehicle tracks a slalom at its limits within 5 cm, in wind too", () => {
  const cases = [limits(5, 5, 8), limits(3, 6, 35), limits(10, 10, 40)].flatMap((text) => [
    configure(text),
    configure(text, "simulator.wind={speed: 5, gust: 1.5}"),
  ]);
  checkProperty(
    fc.tuple(fc.constantFrom(...cases), fc.nat()),
    ([config, seed], reach) => {
      const vehicle = new SimulatedVehicle(config, ZERO, seed);
      const { acceleration, jerk } = config.vehicle.limits;
      let worst = 0;
      for (const reference of slalom(seed, acceleration[0], jerk[0])) {
        worst = Math.max(worst, distance(vehicle.state.position, reference.position));
        reach("tilted past 45°", Math.hypot(reference.acceleration[0], reference.acceleration[1]) > 12);
        for (let step = 0; step < 5; step++) vehicle.step(reference, step / 500);
      }
      expect(worst).toBeLessThan(0.05);
    },
    { runs: 40, reach: { "tilted past 45°": 0.05 } },
  );
});

test("VEH-2: the motors stay in range, and yaw never takes from thrust or tilt", () => {
  const wrench = (motors: number[]) => [
    motors.reduce((sum, motor) => sum + motor),
    ...[ARM, ARM, YAW_ARM].map((arm, axis) =>
      motors.reduce((sum, motor, i) => sum + arm * MOTOR_SIGNS[i][axis] * motor, 0),
    ),
  ];
  checkProperty(
    fc.tuple(real(0, 45), vector(-1, 1)),
    ([thrust, [roll, pitch, turn]], reach) => {
      const motors = mix(thrust, [roll, pitch, turn / 3], 40);
      const given = wrench(motors);
      const withoutYaw = mix(thrust, [roll, pitch, 0], 40);
      const saturated = [...motors, ...withoutYaw].some((motor) => motor < 1e-9 || motor > 10 - 1e-9);
      reach(saturated ? "saturated" : "free");
      expect(motors.every((motor) => motor > -1e-9 && motor < 10 + 1e-9)).toBe(true);
      const expected = saturated ? wrench(withoutYaw).slice(0, 3) : [thrust, roll, pitch, turn / 3];
      expected.forEach((value, index) => expect(given[index]).toBeCloseTo(value, 9));
    },
    { runs: 300, reach: { saturated: 0.3, free: 0.05 } },
  );
});

test("full thrust is limited, and arrives with the motors' lag", () => {
  const quadrotor = new Quadrotor(airframeOf(configure("simulator.drag=0")), ZERO);
  for (let step = 0; step < 1000; step++) quadrotor.step([99, 99, 99, 99], ZERO, 1e-4);
  expect(quadrotor.state.velocity[2]).toBeCloseTo(3 * 9.81 * (0.1 - 0.025 * (1 - Math.exp(-4))), 2);
});

test("in a steady wind the vehicle leans into it, turns as asked and holds its place", () => {
  const vehicle = new SimulatedVehicle(configure("simulator.wind.speed=8"), ZERO, 0);
  for (let step = 0; step < 2000; step++)
    vehicle.step({ position: ZERO, velocity: ZERO, acceleration: ZERO, yaw: 3 });
  expect(norm(vehicle.state.position)).toBeLessThan(1e-4);
  expect(yawOf(vehicle.state.orientation)).toBeCloseTo(3, 3);
  const [x, y] = vehicle.state.orientation;
  expect(2 * Math.asin(Math.hypot(x, y))).toBeCloseTo(Math.atan2(0.2 * 8, 9.81), 3);
});

test("gusts, state noise and drift have the stated size", () => {
  const truth = { position: ZERO, velocity: ZERO, orientation: [0, 0, 0, 1], angularVelocity: ZERO };
  const afterNineSeconds = (make) =>
    Array.from({ length: 1000 }, (_, seed) => {
      const source = make(seed);
      return Array.from({ length: 9 }, () => source.next(truth))[8];
    });
  const gusts = afterNineSeconds((seed) => new Wind({ speed: 3, heading: 0, gust: 2 }, seed, 1));
  const noise = { position: 0.4, velocity: 0.2, attitude: 2, drift: 0.1 };
  const estimates = afterNineSeconds((seed) => new Estimator(noise, seed, 1));
  const ratios = [
    rms(gusts.map(([x]) => x - 3)) / 2,
    rms(estimates.map(({ position }) => position[0])) / Math.hypot(0.4, 0.1 * 3),
    rms(estimates.map(({ velocity }) => velocity[1])) / 0.2,
    rms(estimates.map(({ orientation }) => yawOf(orientation))) / (Math.PI / 90),
  ];
  for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.08);
});

test("limits are refused only if the vehicle cannot fly them", () => {
  expect(airframeOf(configure(limits(0.05, 0.1, 0.1))).maxThrust).toBeCloseTo(4 * 9.81);
  expect(airframeOf(configure(limits(20, 20, 80))).maxThrust).toBeGreaterThan(Math.hypot(24, 24, 33.81));
  expect(() => configure(limits(10, 10, 40), "simulator.thrustToWeight=2")).toThrow(
    /simulator.thrustToWeight of 3.1/,
  );
  expect(() => configure(limits(50, 60, 80))).toThrow(/vehicle.limits need a simulator.thrustToWeight/);
  expect(() => configure(limits(5, 5, 1000))).toThrow(/vehicle.limits.jerk \(1000\)/);
});
