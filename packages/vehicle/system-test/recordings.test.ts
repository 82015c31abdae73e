import { resolveConfig, setting } from "@goshawk/config";
import { add, nearestOnPath, scale, subtract, wrapAngle, yawOf, type Vec3 } from "@goshawk/geometry";
import { readTlog } from "@goshawk/mavlink";
import { common } from "node-mavlink";
import { join } from "node:path";
import { createFirmware, fullSetpoint, Parameters, type AutopilotName } from "../src/index.ts";

const shared = process.env.GOSHAWK_SHARED;
const withRecordings = shared === undefined ? describe.skip : describe;
const SEEDS = [0, 1, 2, 3, 4, 5, 6, 7];

const enu = (north: number, east: number, down: number): Vec3 => [east, north, -down];
const across = ([x, y]: Vec3) => Math.hypot(x, y);
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const spread = (errors: number[]) => [
  Math.max(...errors),
  Math.sqrt(mean(errors.map((error) => error ** 2))),
];
const show = (values: number[]) => values.map((value) => value.toFixed(2)).join(" / ");

/** What was asked and what was flown between two times on the autopilot's clock. */
function readFlight(file: string, from: number, to: number) {
  const messages = [...readTlog(join(shared!, file))].map(({ message }) => message);
  const within = ({ timeBootMs }: { timeBootMs: number }) =>
    timeBootMs >= 1e3 * from && timeBootMs <= 1e3 * to;
  const motion = ({ timeBootMs, x, y, z, vx, vy, vz }: common.LocalPositionNed) => ({
    time: timeBootMs / 1e3 - from,
    position: enu(x, y, z),
    velocity: enu(vx, vy, vz),
  });
  return {
    asked: messages
      .filter((message) => message instanceof common.SetPositionTargetLocalNed)
      .filter(within)
      .map((sent) => ({
        ...motion(sent),
        acceleration: enu(sent.afx, sent.afy, sent.afz),
        yaw: Math.PI / 2 - sent.yaw,
      })),
    flown: messages
      .filter((message) => message instanceof common.LocalPositionNed)
      .filter(within)
      .map(motion),
    headings: messages
      .filter((message) => message instanceof common.AttitudeQuaternion)
      .filter(within)
      .map(({ timeBootMs, q1, q2, q3, q4 }) => ({
        time: timeBootMs / 1e3 - from,
        yaw: Math.PI / 2 - yawOf([q2, q3, q4, q1]),
      })),
  };
}

type Asked = ReturnType<typeof readFlight>["asked"];
const at = <T extends { time: number }>(rows: T[], time: number) =>
  rows.find((row) => row.time >= time) ?? rows.at(-1)!;

/** The played vehicle as each setpoint arrives, after 5 s of hover at the first. */
function replay(
  autopilot: AutopilotName,
  asked: Asked,
  simulator: object,
  seed = 0,
  parameters: string[] = [],
) {
  const config = resolveConfig([setting("simulator", simulator, "test")]);
  const options = {
    parameters: new Parameters(autopilot, parameters),
    start: asked[0].position,
    floor: -Infinity,
  };
  const firmware = createFirmware(config, seed, options);
  firmware.takeSetpoint(fullSetpoint(asked[0]));
  firmware.flipSwitch("external");
  for (; firmware.time < 5; firmware.step()) firmware.takeSetpoint(fullSetpoint(asked[0]));
  return asked.map((setpoint) => {
    while (firmware.time < 5 + setpoint.time) firmware.step();
    firmware.takeSetpoint(fullSetpoint(setpoint));
    return { time: setpoint.time, ...firmware.body.estimate };
  });
}

/** How far the played vehicle is from the real one: position and heading, each as max and rms. */
function departure({ flown, headings }: ReturnType<typeof readFlight>, played: ReturnType<typeof replay>) {
  const gaps = flown.map(({ time, position }) => {
    const near = at(played, time);
    return across(subtract(add(near.position, scale(near.velocity, time - near.time)), position));
  });
  const turns = headings.map(({ time, yaw }) =>
    Math.abs(wrapAngle(yawOf(at(played, time).orientation) - yaw)),
  );
  return { position: spread(gaps), heading: spread(turns) };
}

withRecordings("PX4 1.16.1 in SIH", () => {
  const forest = () => readFlight("recordings/px4-v1.16.1-forest.tlog", 16, 46);
  const QUIET = 0.055;

  test("the played PX4 follows the recorded flight", () => {
    const flight = forest();
    const { position, heading } = departure(flight, replay("px4", flight.asked, { drag: 0.2, wobble: 0 }));
    console.log(`From the recorded PX4: ${show(position)} m, ${show(heading)} rad`);
    expect(position[1]).toBeLessThan(0.12);
    expect(heading[1]).toBeLessThan(0.1);
  });

  // Measured once each, as max and rms from the setpoint, and then from the path.
  test.each([
    ["a", 0, 0, 1, [1.99, 1.2, 0.84, 0.36], [1.79, 1.15, 0.76, 0.37]],
    ["a + k v", 1, 0, 1, [0.89, 0.45, 0.71, 0.32], [0.41, 0.22, 0.35, 0.18]],
    ["both 0.12 s ahead", 1, 0.12, 1, [0.74, 0.4, 0.62, 0.22], [0.39, 0.15, 0.31, 0.11]],
    ["and a scaled by 1.2", 1, 0.12, 1.2, [0.62, 0.26, 0.58, 0.19], [0.15, 0.07, 0.13, 0.06]],
  ])("sent %s, it errs within 30%% of what PX4 did", (name, drag, lead, gain, noisy, quiet) => {
    const { asked } = forest();
    const path = asked.map(({ position: [x, y] }): Vec3 => [x, y, 0]);
    const sent = asked.map((setpoint) => {
      const { velocity, acceleration } = at(asked, setpoint.time + lead - 0.01);
      return { ...setpoint, acceleration: add(scale(acceleration, gain), scale(velocity, drag)) };
    });
    const errorsOf = (wobble: number | undefined, seed: number) => {
      const played = replay("px4", sent, { drag: 1, wobble }, seed);
      const fromPath = ({ position: [x, y] }: { position: Vec3 }, n: number) =>
        across(subtract(nearestOnPath(path.slice(Math.max(0, n - 100), n + 50), [x, y, 0]).point, [x, y, 0]));
      return [
        ...spread(played.map(({ position }, n) => across(subtract(position, asked[n].position)))),
        ...spread(played.map(fromPath)),
      ];
    };
    const ratios = [noisy, quiet].flatMap((real) => {
      const runs = SEEDS.map((seed) => errorsOf(real === quiet ? QUIET : undefined, seed));
      const played = real.map((_, column) => mean(runs.map((run) => run[column])));
      console.log(
        `${name}, ${real === quiet ? "quiet" : "noisy"}: played ${show(played)}, real ${show(real)}`,
      );
      return played.map((error, column) => error / real[column]);
    });
    expect(ratios.filter((ratio) => Math.abs(ratio - 1) > 0.3)).toEqual([]);
  });
});

withRecordings("ArduCopter 4.5.2 in SITL", () => {
  const DRAG = { drag: 0.35 };
  const STRETCHES = [
    [52, 67.5],
    [67.5, 85.5],
    [85.5, 103.5],
  ];

  test("the played ArduCopter follows the recorded flight at 3 m/s", () => {
    const flight = readFlight("arducopter-guided.tlog", 52, 85.5);
    const { position, heading } = departure(flight, replay("ardupilot", flight.asked, DRAG));
    console.log(`From the recorded ArduCopter: ${show(position)} m, ${show(heading)} rad`);
    expect(position[1]).toBeLessThan(0.12);
    expect(heading[1]).toBeLessThan(0.1);
  });

  // Measured once each, as max and rms on the straight, on the S-curve at 3 m/s and on that at 5 m/s.
  test.each([
    [[], [0.19, 0.12, 0.24, 0.15, 11.9, 6.8]],
    [["WPNAV_ACCEL=700"], [0.19, 0.13, 0.25, 0.16, 5.0, 1.8]],
    [
      ["WPNAV_ACCEL=700", "PSC_JERK_XY=20"],
      [0.18, 0.12, 0.23, 0.14, 0.47, 0.28],
    ],
  ])("with %j it errs within 30%% of what ArduCopter did", (parameters, real) => {
    const { asked } = readFlight("arducopter-guided.tlog", 52, 103.5);
    const errors = replay("ardupilot", asked, DRAG, 0, parameters).map(({ position }, n) =>
      across(subtract(position, asked[n].position)),
    );
    const played = STRETCHES.flatMap(([from, to]) =>
      spread(
        errors.filter(
          (_, n) => asked[n].time + 52 >= from && asked[n].time + 52 < to && across(asked[n].velocity) > 0,
        ),
      ),
    );
    console.log(`${parameters.join(" ") || "defaults"}: played ${show(played)}, real ${show(real)}`);
    expect(played.filter((error, column) => Math.abs(error / real[column] - 1) > 0.3)).toEqual([]);
  });
});
