import { add, cross, scale } from "@goshawk/geometry";
import { fenceClearance, settingsSchema } from "@goshawk/navigator";
import { checkProperty, real, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { project, trackingMargin, withFence, zoneClearance } from "../src/index.ts";

const DEGREE = Math.PI / 180;

test("MISSION-1: a place is where each firmware's own model of the Earth has it", () => {
  const longitudes = fc.oneof(real(-180, 180), real(179.9, 180));
  checkProperty(
    fc.noBias(fc.tuple(real(-80, 80), longitudes, real(-30e3, 30e3), real(-30e3, 30e3))),
    ([latitude, longitude, east, north], reach) => {
      const origin = { latitude, longitude };
      // PX4: walk along a great circle, in three dimensions.
      const [phi, lambda, length] = [latitude * DEGREE, longitude * DEGREE, Math.hypot(east, north) || 1];
      const up = [Math.cos(phi) * Math.cos(lambda), Math.cos(phi) * Math.sin(lambda), Math.sin(phi)];
      const eastward = [-Math.sin(lambda), Math.cos(lambda), 0];
      const way = add(scale(eastward, east / length), scale(cross(up, eastward), north / length));
      const [x, y, z] = add(scale(up, Math.cos(length / 6371e3)), scale(way, Math.sin(length / 6371e3)));
      const place = { latitude: Math.asin(z) / DEGREE, longitude: Math.atan2(y, x) / DEGREE };
      expect(project("px4", origin, place)).toEqual([expect.closeTo(east, 3), expect.closeTo(north, 3)]);
      // ArduPilot: steps of a fixed length, which shrink eastward with the latitude half-way.
      const step = 111_318.845;
      const across = longitude + east / step / Math.cos((latitude + north / step / 2) * DEGREE);
      const other = { latitude: latitude + north / step, longitude: ((across + 540) % 360) - 180 };
      expect(project("ardupilot", origin, other)).toEqual([
        expect.closeTo(east, 3),
        expect.closeTo(north, 3),
      ]);
      reach("across the date line", Math.abs(place.longitude - longitude) > 180);
    },
    { reach: { "across the date line": 0.1 } },
  );
});

const SETTINGS = settingsSchema.parse({ vehicle: { margin: 0.25, marginGrowth: { speed: 0.04 } } });

/** By the winding of the corners round the point, and dense samples of the edge. */
function trueClearance(zone, [x, y]: number[]) {
  const sign = zone.isInclusion ? 1 : -1;
  if (zone.radius) return sign * (zone.radius - Math.hypot(x - zone.centre[0], y - zone.centre[1]));
  let [angle, nearest] = [0, Infinity];
  for (const [index, corner] of zone.corners.entries()) {
    const [[ax, ay], [bx, by]] = [corner, zone.corners.at(index - 1)].map(([u, v]) => [u - x, v - y]);
    angle += Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
    for (let share = 0; share <= 1; share += 1 / 512)
      nearest = Math.min(nearest, (ax + share * (bx - ax)) ** 2 + (ay + share * (by - ay)) ** 2);
  }
  return sign * Math.sqrt(nearest) * (Math.round(angle / 2 / Math.PI) % 2 === 0 ? -1 : 1);
}

test("MISSION-4: the planner's fence keeps the tracking margin from every zone, and leaves the start its room", () => {
  const zone = fc.tuple(fc.boolean(), fc.boolean(), fc.constantFrom(0, 0.5), fc.integer());
  checkProperty(
    fc.noBias(fc.tuple(fc.array(zone, { minLength: 1, maxLength: 4 }), fc.integer())),
    ([drawn, seed], reach) => {
      const zones = drawn.map(([isInclusion, isCircle, gap, shapeSeed]) => {
        const random = seededRandom(shapeSeed);
        const [size, spread] = isInclusion ? [10, 4] : [2, 14];
        const centre = [spread * (random() - 0.5), spread * (random() - 0.5)];
        const [count, sense] = [5 + Math.floor(5 * random()), random() < 0.5 ? 1 : -1];
        const corners = Array.from({ length: count }, (_, at) => {
          const [angle, radius] = [(sense * 2 * Math.PI * at) / count, size * (0.6 + random())];
          return [centre[0] + radius * Math.cos(angle), centre[1] + radius * Math.sin(angle)];
        });
        return { name: "zone", isInclusion, gap, ...(isCircle ? { centre, radius: size } : { corners }) };
      });
      const { level } = trackingMargin(SETTINGS);
      const random = seededRandom(seed);
      for (let trial = 0; trial < 30; trial++) {
        const point = [24 * (random() - 0.5), 24 * (random() - 0.5), 0];
        const truths = zones.map((each) => trueClearance(each, point));
        zones.forEach((each, at) => expect(zoneClearance(each, point)).toBeCloseTo(truths[at], 1));
        const room = Math.min(...truths.map((truth, at) => truth - zones[at].gap)) - level;
        const offered =
          fenceClearance(withFence(SETTINGS, zones, point).planner, point) - SETTINGS.vehicle.margin;
        if (offered >= 0) expect(room).toBeGreaterThanOrEqual(offered - 1e-9);
        // A mitred corner reaches twice as far as a round one.
        if (room > 1) expect(offered).toBeGreaterThan(0);
        reach("near an edge", Math.abs(room) < 0.2);
      }
      reach("intersected", zones.filter(({ isInclusion }) => isInclusion).length > 1);
    },
    { runs: 30, reach: { "near an edge": 0.4, intersected: 0.2 } },
  );
});

test("fences that leave no room, or have too many corners, are refused", () => {
  const circle = (east: number, radius: number, isInclusion: boolean) => ({
    name: `at ${east}`,
    isInclusion,
    centre: [east, 0],
    radius,
  });
  expect(() => withFence(SETTINGS, [circle(0, 5, true), circle(10, 5, true)], [0, 0, 0])).toThrow(
    /no room inside at 0 and at 10/,
  );
  const many = Array.from({ length: 40 }, (_, at) => circle(10 * at, 2, false));
  expect(() => withFence(SETTINGS, many, [5, 0, 0])).toThrow(/too intricate/);
});

test("of two rooms whose passage the margin closes, the one with the start is kept", () => {
  const half = [
    [-10, 5],
    [-1, 5],
    [-1, 0.2],
    [1, 0.2],
    [1, 5],
    [10, 5],
  ];
  const corners = [...half, ...half.map(([x, y]) => [-x, -y])];
  for (const east of [-5, 5]) {
    const { planner } = withFence(SETTINGS, [{ name: "rooms", isInclusion: true, corners }], [east, 0, 0]);
    expect([east, -east].map((x) => fenceClearance(planner, [x, 0, 0]) > 0)).toEqual([true, false]);
  }
});
