import { InputError } from "@goshawk/input";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readFlightOptions } from "../src/command-line/flight-options.ts";

const folder = mkdtempSync(join(tmpdir(), "goshawk-options-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(content: string | Buffer, name = "mission.yaml") {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const YAML = "waypoints:\n  - [10, 0, 1.5]\n  - [10, -8, 2]\n";

test.each([
  ["YAML", YAML],
  ["YAML as Windows saves it", Buffer.from(`\ufeff${YAML.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["JSON", '{"formatVersion": 1, "waypoints": [[10, 0, 1.5], [10, -8, 2]]}'],
])("a mission in %s is the same as two --goal flags", (_, content) => {
  expect(readFlightOptions({ mission: file(content) }).mission).toEqual(
    readFlightOptions({ goal: ["10,0,1.5", "10,-8,2"] }).mission,
  );
});

test("--goal-gps counts from home, unless it says sea level", () => {
  const content = `waypoints:
    - { latitude: 47.1, longitude: -8.2, aboveHome: 5 }
    - { latitude: -3, longitude: 9, aboveSeaLevel: 512.5 }`;
  const { mission } = readFlightOptions({ goalGps: ["47.1,-8.2,5", "-3,9,512.5amsl"] });
  expect(mission).toEqual(readFlightOptions({ mission: file(content) }).mission);
  expect(mission.waypoints.map(({ height }) => height.above)).toEqual(["home", "sea"]);
});

test("flags override the file, and nothing is armed by default", () => {
  const config = file(
    "agent:\n  takeOffHeight: 3\n  mavlink: { url: 'tcp://:1', systemId: 7 }\n",
    "goshawk.yaml",
  );
  expect(readFlightOptions({ config, mavlink: "tcp://:2", takeoffHeight: "2" })).toMatchObject({
    arm: false,
    config: { agent: { takeOffHeight: 2, mavlink: { url: "tcp://:2", systemId: 7 } } },
  });
});

test.each([
  [() => ({ mission: file("waypoints:\n  - [1, 2]\n") }), /mission.yaml:2:\d+: waypoints.0/],
  [() => ({ mission: file("waypoints: []\n") }), /waypoints is \[\]/],
  [() => ({ mission: file(`formatVersion: 2\n${YAML}`) }), /only version 1/],
  [() => ({ mission: file(YAML), goal: ["1,1,1"] }), /not both/],
  [() => ({ goal: ["1,1,9"], altitude: "1,2" }), /--goal: waypoint 1: 1,1,9 is outside planner.altitude/],
  [
    () => ({ goal: ["9,1,1"], set: ["agent.safety.geofence={min: [0,0,0], max: [5,5,5]}"] }),
    /outside agent.safety.geofence/,
  ],
  [() => ({ set: ["agent.safety.geofence={min: [0,0,6], max: [5,5,5]}"] }), /must be below/],
  [() => ({ goal: ["9,1,1"], geofence: "0,0,5,5" }), /9,1,1 is outside planner.geofence/],
  [() => ({ goal: ["4.95,1,1"], geofence: "0,0,5,5" }), /less 0.1 m for the tracking error/],
  [() => ({ goalGps: ["147,8,5"] }), /--goal-gps: expected a latitude/],
  [() => ({ goalGps: ["47,8,5agl"] }), /--goal-gps: expected 3 finite numbers/],
  [() => ({ goalGps: ["47,8,5"], goal: ["1,1,1"] }), /--goal or --goal-gps, not both/],
  [() => ({ atEnd: "explode" }), /--at-end: agent.atEnd/],
  [() => ({ cameraUrl: "localhost" }), /--camera-url: .*ws:\/\/HOST:PORT/],
  [() => ({ set: ["agent.setpointRate=20"] }), /agent.setpointRate is 20/],
])("bad options %# are refused", (flags, message) => {
  expect(() => readFlightOptions(flags())).toThrow(InputError);
  expect(() => readFlightOptions(flags())).toThrow(message);
});
