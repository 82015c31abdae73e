import { InputError } from "@goshawk/input";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describeRoute, missionFromItems, placeMission, readMission, zonesFromItems } from "../src/index.ts";
import { near, plan, simpleItem, tour, waypointList, ZURICH, type Drawn } from "./plans.ts";

const folder = mkdtempSync(join(tmpdir(), "goshawk-mission-"));
afterAll(() => rmSync(folder, { recursive: true }));

const [latitude, longitude, altitude] = ZURICH;
const SITE = { firmware: "px4", origin: { latitude, longitude, altitude }, home: [1, -2, 3] } as const;
const START = [1, -2, 5] as const;

function read(content: string | Buffer | object, name = "mission") {
  const isText = typeof content === "string" || Buffer.isBuffer(content);
  writeFileSync(join(folder, name), isText ? content : JSON.stringify(content, null, 4));
  return readMission(join(folder, name));
}

function stored(items: Drawn[]) {
  return items.map(simpleItem).map(({ doJumpId, params, ...rest }) => ({
    ...rest,
    number: doJumpId,
    parameters: params.map((value) => value ?? NaN),
  }));
}

const READERS = [
  (items: Drawn[]) => read(plan(ZURICH, items)),
  (items: Drawn[]) => read(waypointList(ZURICH, items)),
  (items: Drawn[]) => missionFromItems("vehicle", stored(items)),
];

const waypoint = (east: number, north: number, up: number) => ({
  command: 16,
  params: [0, 0, 0, null, ...near(ZURICH, east, north), up],
});

test("MISSION-2: a plan, a list and stored items all give the route that was drawn", () => {
  const leg = fc.record({
    place: fc.option(fc.tuple(real(-50, 50), real(-50, 50)), { freq: 4 }),
    height: fc.option(fc.integer({ min: 4, max: 60 }), { freq: 4 }),
    frame: fc.constantFrom(0, 3, 5, 6),
    command: fc.constantFrom(16, 19, 82),
    hold: fc.constantFrom(0, 2.5),
    speed: fc.constantFrom(undefined, 1.5, 4, -1, -2),
  });
  checkProperty(
    fc.tuple(fc.array(leg, { minLength: 1, maxLength: 6 }), fc.boolean()),
    ([legs, returns], reach) => {
      const [items, expected] = [[], []];
      let [position, cap] = [[...START], Infinity];
      for (const { place, height, frame, command, hold, speed } of legs) {
        if (speed) items.push({ command: 178, frame: 2, params: [1, speed, -1] });
        if (speed && speed !== -1) cap = speed === -2 ? Infinity : speed;
        const datum = frame === 0 || frame === 5 ? -altitude : SITE.home[2];
        const where = place ? near(ZURICH, ...place) : [0, 0];
        items.push({ command, frame, params: [hold, 0, 0, null, ...where, height ? height - datum : 0] });
        position = [...(place ?? position.slice(0, 2)), height ?? position[2]];
        expected.push({ name: `item ${items.length}`, position, hold, speed: cap });
        reach("kept place or height", !place || !height);
        reach("above sea level", height !== null && datum < 0);
      }
      if (returns) {
        items.push({ command: 20, frame: 2 });
        expected.push({ name: `item ${items.length}`, position: [1, -2, position[2]], hold: 0, speed: cap });
      }
      for (const reader of READERS) {
        expect(placeMission(reader(items), SITE, START)).toMatchObject({
          ending: returns ? "land" : undefined,
          waypoints: expected.map((each) => ({
            ...each,
            position: each.position.map((value) => expect.closeTo(value, 1)),
          })),
        });
      }
    },
    { runs: 40, reach: { "kept place or height": 0.3, "above sea level": 0.3 } },
  );
});

const UNFLYABLE: [Drawn, RegExp][] = [
  [{ command: 177, frame: 2, params: [1, 3] }, /DO_JUMP/],
  [{ command: 206, frame: 2, params: [25] }, /DO_SET_CAM_TRIGG_DIST/],
  [{ command: 31_010 }, /command 31010/],
  [{ ...waypoint(1, 1, 5), frame: 10 }, /above terrain/],
  [{ ...waypoint(1, 1, 5), frame: 1 }, /frame 1/],
  [{ ...waypoint(1, 1, 5), autoContinue: false }, /operator/],
  [{ command: 16, params: [0, 0, 0, 0, 147, 8, 5] }, /no latitude/],
  [{ command: 16, params: [-3, 0, 0, 0, 47, 8, 5] }, /-3 is no time/],
  [{ command: 21, params: [0, 2] }, /precision/],
  [{ command: 22, params: [0, 0, 0, 0, 0, 0, 5] }, /take-off must come before/],
  [{ command: 93, frame: 2, params: [-1, 12, 0, 0] }, /time of day/],
  [{ command: 178, frame: 2, params: [2, 1] }, /climb or descent/],
  [{ command: 178, frame: 2, params: [1, -1, 50] }, /throttle/],
];

test("MISSION-3: every item that cannot be honoured is refused by its number, and no other", () => {
  const entry = fc.option(fc.constantFrom(...UNFLYABLE), { freq: 2 });
  checkProperty(
    fc.tuple(fc.array(entry, { maxLength: 8 }), fc.constantFrom(...READERS)),
    ([entries, reader], reach) => {
      const items = [null, ...entries].map((each) => each?.[0] ?? waypoint(3, 4, 5));
      const expected = entries.flatMap((each, index) =>
        each ? expect.stringMatching(new RegExp(`: item ${index + 2}: .*${each[1].source}`)) : [],
      );
      let lines = [];
      try {
        expect(reader(items).waypoints).toHaveLength(items.length);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        lines = error.message.split("\n");
      }
      reach("several", expected.length > 1);
      reach("none", expected.length === 0);
      expect(lines).toEqual(expected);
    },
    { reach: { several: 0.3, none: 0.05 } },
  );
});

test("a tour is shown in local metres, with its fence", () => {
  const route = placeMission(read(tour(ZURICH, 12)), { ...SITE, home: [0, 0, 0] }, [0, 0, 2.5]);
  expect(describeRoute(route, [0, 0, 2.5]).join("\n")).toMatch(
    /start +0.00 +0.00 +2.50\nitem 3 +7.99 +0.00 +2.50 +at up to 2 m\/s\nitem 4 .* holds 2 s\n[^]*item 8 +0.00 +0.00 +2.50 .*then lands\n.*\ninside the plan's polygon 1: -4.50,-1.80 .*\noutside the plan's circle 1: 1.00 m around 0.30,4.00$/,
  );
});

test.each([
  ["px4", 5, [[20, 0, 13]]],
  ["ardupilot", 5, [[1, -2, 13]]],
  ["ardupilot", 12.8, []],
  ["ardupilot", 30, []],
])("on %s at %f m, what is left of a take-off is %j", (firmware, height, left) => {
  const mission = read(plan(ZURICH, [{ ...waypoint(20, 0, 10), command: 22 }, waypoint(30, 0, 10)]));
  const { waypoints } = placeMission(mission, { ...SITE, firmware }, [1, -2, height]);
  expect(
    waypoints.slice(0, -1).map(({ position }) => position.map((value) => Math.round(value) + 0)),
  ).toEqual(left);
});

test("a heading is refused for PX4, and means nothing to ArduCopter", () => {
  const items = [{ command: 21, params: [0, 0, 0, 1] }];
  expect(() => read(plan(ZURICH, items))).toThrow(/item 1: a heading \(1°\)/);
  const missions = [
    read(plan(ZURICH, items, {}, 3)),
    read(waypointList(ZURICH, items)),
    missionFromItems("vehicle", stored(items), "ardupilot"),
  ];
  expect(missions.map(({ ending }) => ending)).toEqual(["land", "land", "land"]);
});

const LIST = waypointList(ZURICH, [waypoint(5, 6, 7.5), { command: 21 }]);

test.each([
  ["CRLF, a BOM and UTF-16", Buffer.from(`\ufeff${LIST.replaceAll("\n", "\r\n")}`, "utf16le")],
  [
    "spaces, comments and empty lines",
    `# mine\n${LIST.replaceAll("\t", "  ").replaceAll("\n", " \n\n# next\n")}`,
  ],
  ["commas", LIST.replaceAll("\t", ",")],
  ["commas and spaces", LIST.replaceAll("\t", ", ")],
  ["decimal commas", LIST.replaceAll(".", ",")],
])("a list with %s is the same", (_, content) => {
  expect(read(content, "mission.waypoints")).toEqual(read(LIST));
});

test("a survey is flown as the items that it holds, and older plans open", () => {
  const items = [waypoint(1, 1, 5), waypoint(2, 2, 5), waypoint(3, 3, 5)];
  const plain = plan(ZURICH, items, {
    polygons: [
      {
        inclusion: true,
        polygon: [
          [1, 1],
          [1, 2],
          [2, 2],
        ],
      },
    ],
  });
  const [{ params, ...first }, ...rest] = plain.mission.items;
  const survey = {
    type: "ComplexItem",
    complexItemType: "survey",
    TransectStyleComplexItem: { Items: rest },
  };
  const old = { ...first, params: params.slice(0, 4), coordinate: params.slice(4) };
  const geoFence = { version: 1, polygon: plain.geoFence.polygons[0].polygon };
  expect(read({ ...plain, geoFence, mission: { ...plain.mission, items: [old, survey] } })).toEqual(
    read(plain),
  );
});

const GOOD = plan(ZURICH, [waypoint(1, 1, 5)]);
const SCAN = { type: "ComplexItem", complexItemType: "StructureScan" };

test.each([
  ["a.plan", JSON.stringify(GOOD).slice(0, -9), /a.plan: not a plan/],
  ["a.plan", { ...GOOD, version: 2 }, /version/],
  ["a.plan", plan(ZURICH, []), /no waypoint/],
  ["a.plan", plan(ZURICH, [{ command: 20 }, waypoint(1, 1, 5)]), /item 2: it follows the landing/],
  ["a.plan", plan(ZURICH, [{ command: 22 }]), /item 1: the take-off has no height/],
  [
    "a.plan",
    { ...GOOD, mission: { items: [...GOOD.mission.items, SCAN] } },
    /item 2: the pattern "StructureScan"/,
  ],
  [
    "a.plan",
    plan(ZURICH, [waypoint(1, 1, 5)], { polygons: [{ inclusion: true, polygon: [[1, 1]] }] }),
    /geoFence.polygons.0/,
  ],
  ["a.plan", plan(ZURICH, Array(30).fill({ command: 177 })), /item 20: .*\nand 10 more items$/],
  ["a.waypoints", "", /first line/],
  ["a.waypoints", `${LIST}3\t0\t3\t16`, /a.waypoints:5: expected 12 numbers, found 4/],
  ["a.waypoints", LIST.replace("7.50000000", "high"), /a.waypoints:3: "high" is not a number/],
  [
    "a.yaml",
    "waypoints:\n  - { latitude: 47, longitude: 8, height: 5 }",
    /a.yaml:2:.*aboveHome and aboveSeaLevel/,
  ],
])("%s %# is refused", (name, content, message) => {
  expect(() => read(content, name)).toThrow(InputError);
  expect(() => read(content, name)).toThrow(message);
});

test("a stored fence is cut into its zones, and a broken one is refused", () => {
  const corners = (command: number, count: number) =>
    Array.from({ length: count }, (_, at) => ({ command, params: [count, 0, 0, 0, 47, at] }));
  const circle = { command: 5004, params: [7, 0, 0, 0, 47, 8] };
  const items = [{ command: 5000 }, ...corners(5001, 3), ...corners(5001, 3), circle, ...corners(5002, 4)];
  const zones = zonesFromItems("PX4", stored(items));
  expect(zones.map((zone) => [zone.name, zone.isInclusion, zone.corners?.length ?? zone.radius])).toEqual([
    ["PX4's polygon 1", true, 3],
    ["PX4's polygon 2", true, 3],
    ["PX4's circle 1", false, 7],
    ["PX4's polygon 3", false, 4],
  ]);
  expect(() => zonesFromItems("it", stored(items.slice(0, -1)))).toThrow(/fence item 9: .*not whole/);
  expect(() => zonesFromItems("it", stored([{ command: 5099 }]))).toThrow(/fence item 1: command 5099/);
});
