import { AutopilotError } from "@goshawk/mavlink";
import { missionThrough, WaypointSequence } from "@goshawk/mission";
import { fenceClearance } from "@goshawk/navigator";
import { near, ZURICH } from "../../../packages/mission/test/plans.ts";
import { Flight } from "../src/flight/flight.ts";
import { initialState } from "../src/flight/supervisor.ts";
import { SetpointStream } from "../src/flight/setpoint-stream.ts";
import { airspaceOf, findFence, withinFences } from "../src/mission/airspace.ts";
import { fetchMission } from "../src/preflight/mission-source.ts";
import { checkRoute } from "../src/preflight/route-checks.ts";
import { configWith } from "./support.ts";

const ORIGIN = { latitude: ZURICH[0], longitude: ZURICH[1], altitude: ZURICH[2] };
const ON_GROUND = { state: { position: [0, 0, 0.5] }, footing: "ground", heartbeat: { isArmed: false } };
const LOCAL = missionThrough([[5, 0, 2]]);

const item = (command: number, first: number, east: number, height = 0) => ({
  ...{ command, frame: 3, autoContinue: true },
  parameters: [first, 0, 0, 0, ...near(ZURICH, east, 0), height],
});
const TAKE_OFF = item(22, 0, 0, 8);
const CIRCLE = item(5003, 20, 0);

function fetchFrom(lists, { asked = "vehicle", firmware = "px4", parameters = {}, hasOrigin = true } = {}) {
  const autopilot = {
    telemetry: ON_GROUND,
    readOrigin: async () => (hasOrigin ? ORIGIN : undefined),
    download: async (list) => lists[list] ?? Promise.reject(new AutopilotError("got no answer")),
  };
  return fetchMission(asked, autopilot, { firmware, parameters, wait: 0 });
}

const troubles = (findings) =>
  findings.filter(({ level }) => level !== "ok").map(({ level, message }) => `${level} ${message}`);

test.each([
  ["px4", []],
  ["ardupilot", [item(16, 0, 0, 489)]],
])("%s's items are numbered as a ground station shows them", async (firmware, home) => {
  const mission = [...home, TAKE_OFF, item(16, 0, 9, 8), item(183, 1, 0)];
  const fetched = await fetchFrom({ mission, fence: [] }, { firmware });
  expect([fetched.mission, troubles(fetched.findings)]).toEqual([
    undefined,
    ["error the autopilot: item 3: DO_SET_SERVO (command 183) is not supported"],
  ]);
});

test.each([
  [{ fence: [CIRCLE] }, { asked: LOCAL }, 0, /^$/],
  [{ fence: [CIRCLE] }, { asked: LOCAL, parameters: { FENCE_TYPE: 3 } }, 0, /^$/],
  [{ fence: [CIRCLE] }, { asked: LOCAL, parameters: { FENCE_TYPE: 7 } }, 1, /^$/],
  [{ fence: [CIRCLE] }, { asked: LOCAL, parameters: { GF_ACTION: 2 } }, 1, /^$/],
  [
    { fence: [CIRCLE] },
    { asked: LOCAL, parameters: { GF_ACTION: 2 }, hasOrigin: false },
    0,
    /^warning .*no global origin/,
  ],
  [{}, { asked: LOCAL, parameters: { GF_ACTION: 2 } }, 0, /^warning got no answer/],
  [{ mission: [TAKE_OFF], fence: [CIRCLE] }, {}, 1, /^$/],
  [{ mission: [TAKE_OFF] }, {}, undefined, /^error got no answer/],
  [{ mission: [], fence: [] }, {}, undefined, /^error .*no waypoint/],
  [{ mission: [TAKE_OFF], fence: [] }, { hasOrigin: false }, undefined, /^error .*no global origin/],
])("the autopilot's drawn fence, case %#", async (lists, circumstances, zones, words) => {
  const { mission, findings } = await fetchFrom(lists, circumstances);
  expect([mission?.fence.length, troubles(findings).join()]).toEqual([zones, expect.stringMatching(words)]);
});

test.each([
  [9, {}, 8, /^note item 1 climbs 8 m straight up[^,]*,[^,]*$/],
  [9, { hasTakeOffHeight: true }, 1.5, /way to item 1 is steeper/],
  [9, { arm: false }, 1.5, /way to item 1 is steeper/],
  [19.8, {}, 8, /error item 2: 19.79,0,8.5 is outside the autopilot's circle 1, less 0.5 m/],
])("with a waypoint %f m out and %j, the blind climb is %f m", async (east, asked, height, words) => {
  const { mission, site } = await fetchFrom({ mission: [TAKE_OFF, item(16, 0, east, 8)], fence: [CIRCLE] });
  const { config, findings } = checkRoute(configWith(), mission, site, { arm: true, ...asked }, ON_GROUND);
  expect([config.agent.takeOffHeight, troubles(findings).join()]).toEqual([
    height,
    expect.stringMatching(words),
  ]);
});

test("the planner gets what all the fences have in common, less the tracking margin", () => {
  const config = configWith({
    "agent.safety.geofence": { min: [-5, -5, 1], max: [50, 5, 9] },
    "planner.noFlyZones": [
      [
        [4, 0],
        [6, 0],
        [6, 2],
      ],
    ],
    "vehicle.margin": 0.25,
    "vehicle.limits.velocity": [4, 4, 2],
    "vehicle.marginGrowth": { speed: 0.05, vertical: 0.5 },
  });
  const bounds = [
    { kind: "radius", metres: 20 },
    { kind: "ceiling", metres: 3 },
  ];
  const airspace = { ...airspaceOf(config), autopilotFence: { home: [0, 0, 1], bounds } };
  const settings = withinFences(airspace, [0, 0, 1.5], [[9, 0, 3]]);
  expect(settings.planner.altitude).toEqual([1.4, 3.1].map((height) => expect.closeTo(height, 6)));
  const edges = [
    [0, 4.7],
    [-4.7, 0],
    [19.2, 0],
    [5, -0.3],
  ];
  for (const [east, north] of edges) {
    expect(fenceClearance(settings.planner, [east, north, 2])).toBeCloseTo(0, 1);
    expect(findFence(settings, [east, north, 2])).toBeUndefined();
  }
  expect(findFence(settings, [5.5, 0.5, 2])).toBe("inside planner.noFlyZones.0");
});

test.each([
  [{}, "in control, settling"],
  [{ mission: [item(16, 0, 12, 8)] }, expect.stringMatching(/^handing over: cannot start .*has changed/)],
  [{ fence: [] }, expect.stringMatching(/^handing over: cannot start .*has changed/)],
])("after an upload of %j while the pilot was awaited, the hand-over gives %s", async (upload, news) => {
  const lists = { mission: [item(16, 0, 9, 8)], fence: [CIRCLE] };
  const { mission, site } = await fetchFrom(lists);
  const said = [];
  const journal = { announce: (_, message) => said.push(message), log() {} };
  const autopilot = {
    telemetry: { footing: "air" },
    download: async (list) => ({ ...lists, ...upload })[list],
  };
  const parts = {
    autopilot,
    camera: {},
    config: configWith(),
    firmware: "px4",
    isStored: true,
    journal,
    mission,
    site,
  };
  const flight = new Flight(parts, initialState("barred"));
  for (const mode of ["hold", "external"]) flight["takeHeartbeat"]({ mode, isArmed: true });
  await new Promise(setImmediate);
  expect([said.at(-1), flight["mayBeOutdated"]]).toEqual([news, Object.keys(upload).length > 0]);
});

describe("at the hand-over", () => {
  async function handOver(home: number[], start: number[]) {
    const { mission, site } = await fetchFrom({ mission: [item(16, 0, 9, 8)], fence: [CIRCLE] });
    const [telemetry, faults, waypoints] = [{ origin: ORIGIN, home }, [], new WaypointSequence()];
    const threads = { setUp: () => (threads.isReady = true), isReady: false };
    const devices = { autopilot: { telemetry }, camera: {}, clock: {}, threads };
    const parts = { ...devices, config: configWith(), firmware: "px4", mission, site, waypoints };
    const stream = new SetpointStream(parts, (...fault) => faults.push(fault.join(": ")));
    stream.steering.anchor = { position: start };
    return { isReady: stream.prepare(), stream, telemetry, faults, waypoints };
  }

  test("heights count from the home of the arming, and an origin that moves later ends the flight", async () => {
    const { isReady, stream, telemetry, waypoints } = await handOver([0, 0, -2], [0, 0, 3]);
    expect([isReady, waypoints.goal[2], stream.findStraying()]).toEqual([true, 6, undefined]);
    telemetry.origin = { ...ORIGIN, latitude: near(ZURICH, 0, 2)[0] };
    expect(stream.findStraying()).toEqual({ fault: "jump", detail: "the autopilot moved its origin by 2 m" });
  });

  test("a vehicle outside the mission's fence is not flown", async () => {
    expect(await handOver([0, 0, 0], [25, 0, 3])).toMatchObject({
      isReady: false,
      faults: [expect.stringMatching(/cannotStart: the start: 25,0,3 is outside the autopilot's circle 1/)],
    });
  });
});
