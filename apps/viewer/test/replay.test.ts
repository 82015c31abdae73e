import { checkProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { flightPage, ReplayBuilder } from "../src/index.ts";
import { fusion, newBuilder, NO_ASSETS, replan, setpoint, vehicle, wander } from "./records.ts";

test("VIEW-1: thinning keeps rows bounded and in order, with the ends, the peaks and a failure", () => {
  checkProperty(
    fc.tuple(fc.integer(), fc.integer({ min: 1, max: 400 }), fc.integer({ min: 3, max: 60 })),
    ([seed, count, capacity], reach) => {
      const random = seededRandom(seed);
      const builder = newBuilder();
      const { vehicle: samples, setpoints, replans, totals } = builder.replay;
      for (const series of [samples, setpoints, replans]) Object.assign(series, { capacity });
      const values = Array.from({ length: count }, () => Math.round(2000 * random() - 1000) / 100 || 1);
      const failing = Math.floor(random() * count);
      values.forEach((value, tick) => {
        builder.add(setpoint(100 + tick, [tick, value, 0], [value, 0, 0]));
        builder.add(vehicle(100 + tick, [tick, 0, 0], value));
        builder.add(replan(100 + tick, { chosen: tick === failing ? undefined : 0, totalMs: random() }));
      });

      for (const { rows } of [samples, setpoints, replans]) {
        expect(rows.length).toBeLessThanOrEqual(capacity);
        expect(rows.length).toBeGreaterThanOrEqual(Math.min(count, capacity / 2));
        expect(rows.every(({ time }, index) => index === 0 || time > rows[index - 1].time)).toBe(true);
      }
      expect([samples.rows[0].time, samples.rows.at(-1)!.time]).toEqual([0, count - 1]);
      samples.rows.forEach(({ time, clearance, trackingError }, index) => {
        const covered = values.slice((samples.rows[index - 1]?.time ?? -1) + 1, time + 1);
        const peak = Math.max(...covered.map(Math.abs));
        expect([clearance, trackingError]).toEqual([Math.min(...covered), peak]);
        expect(Math.abs(setpoints.rows[index].velocity[0])).toBe(peak);
      });
      expect(replans.rows.filter(({ report }) => report.chosen === undefined)).toMatchObject([
        { number: failing + 1 },
      ]);
      expect(totals).toMatchObject({
        distance: count - 1,
        minClearance: Math.min(...values),
        replans: count,
        failedReplans: 1,
      });
      reach("halved twice", samples.stride >= 4);
    },
    { reach: { "halved twice": 0.3 } },
  );
});

test("VIEW-2: the map shown at any time is the map of that time, or covers it once coarsened", () => {
  const cell = fc.tuple(
    fc.integer({ min: -3, max: 2 }),
    fc.integer({ min: -1, max: 1 }),
    fc.integer({ min: -1, max: 0 }),
  );
  const cells = fc.array(cell, { maxLength: 10 });
  const step = fc.record({
    added: cells,
    removed: cells,
    reset: fc.integer({ min: 0, max: 9 }).map((n) => n === 0),
  });
  checkProperty(
    fc.tuple(fc.array(step, { minLength: 6 }), fc.constantFrom(0, 5e7), fc.constantFrom(12, 1000)),
    ([steps, offset, capacity], reach) => {
      const builder = newBuilder();
      const map = Object.assign(builder.replay.map, { capacity });
      const moved = (list: number[][]) => list.map(([i, j, k]) => [i + offset, j - offset, k]);
      const occupied = new Map<string, number[]>();
      const truth = steps.map(({ added, removed, reset }, time) => {
        if (reset) builder.add({ kind: "reset", time });
        builder.add(fusion(time, moved(added).flat(), moved(removed).flat()));
        if (reset) occupied.clear();
        for (const voxel of moved(removed)) reach("a removal", occupied.delete(`${voxel}`));
        for (const voxel of moved(added)) occupied.set(`${voxel}`, voxel);
        return [...occupied.values()];
      });

      expect(map.from.length).toBeLessThanOrEqual(capacity);
      truth.forEach((voxels, time) => {
        const shown = map.from.flatMap((from, n) =>
          from <= time && time < map.until[n] ? `${map.cells.slice(3 * n, 3 * n + 3)}` : [],
        );
        const wanted = voxels.map((voxel) => `${voxel.map((index) => Math.floor(index / map.coarsening))}`);
        if (map.coarsening === 1) expect(shown.sort()).toEqual(wanted.sort());
        else expect(shown).toEqual(expect.arrayContaining(wanted));
      });
      reach(map.coarsening === 1 ? "exact" : "coarse");
    },
    { reach: { "a removal": 0.5, exact: 0.25, coarse: 0.25 } },
  );
});

test("VIEW-3: a page that joins a flight late ends with the same replay", () => {
  checkProperty(
    fc.tuple(fc.integer(), fc.integer({ min: 0, max: 39 })),
    ([seed, joinTick], reach) => {
      const records = [...wander(seed, 40, 40)];
      const server = newBuilder();
      Object.assign(server.replay.vehicle, { capacity: 9 });
      for (const record of records.slice(0, 4 * joinTick)) server.add(record);
      const page = new ReplayBuilder(JSON.parse(JSON.stringify(server.replay)));
      reach("joins a thinned replay", server.replay.vehicle.stride > 1);
      for (const record of records.slice(4 * joinTick))
        for (const builder of [server, page]) builder.add(record);
      // The page knows the last position only to a millimetre.
      expect(page.replay.totals.distance).toBeCloseTo(server.replay.totals.distance, 2);
      page.replay.totals.distance = server.replay.totals.distance;
      expect(JSON.stringify(page.replay) === JSON.stringify(server.replay)).toBe(true);
    },
    { runs: 25, reach: { "joins a thinned replay": 0.3 } },
  );
});

test("the tracking error allows for a setpoint's age, and is unknown once setpoints stop", () => {
  const builder = newBuilder();
  builder.add(setpoint(0, [0, 0, 0], [5, 0, 0]));
  builder.add(vehicle(0.02, [0.1, 0.03, 0]));
  builder.add(vehicle(1, [9, 9, 9]));
  expect(builder.replay.vehicle.rows.map(({ trackingError }) => trackingError)).toEqual([0.03, undefined]);
});

test("with nearly every bound filled by noise, the page leaves room for the script within 10 MB", () => {
  const builder = newBuilder();
  for (const record of wander(1, 3000, 165)) builder.add(record);
  const vertices = Float32Array.from({ length: 899_991 }, seededRandom(1)).map((share) => 100 * share);
  const pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] } as const;
  builder.add({
    kind: "world",
    time: 0,
    shapes: [{ name: "", kind: "mesh", pose, size: [0, 0, 0], vertices }],
  });
  const { replans, map, world } = builder.replay;
  expect([replans.rows.length, map.coarsening, world[0].vertices.length]).toEqual([3000, 1, vertices.length]);
  expect(map.from.length).toBeGreaterThan(0.8 * map.capacity);
  expect(flightPage(builder.replay, NO_ASSETS).length).toBeLessThan(9.2e6);
});

test("movers are kept on the page's clock, until the map starts again", () => {
  const builder = newBuilder();
  const small = [0.1, 0.1, 0.1] as const;
  const doubts = {
    seenFor: 1,
    unseenFor: 0,
    positionDeviation: small,
    velocityDeviation: small,
    acceleration: small,
  };
  const mover = {
    id: 3,
    time: 101.5,
    position: [1.00004, 2, 3],
    velocity: small,
    halfSize: small,
    ...doubts,
  } as const;
  builder.add(vehicle(100, [0, 0, 1]));
  builder.add({ kind: "movers", time: 102, movers: [mover] });
  builder.add({ kind: "reset", time: 103 });
  expect(builder.replay.movers.rows).toEqual([
    { time: 2, movers: [{ ...mover, time: 1.5, position: [1, 2, 3] }] },
    { time: 3, movers: [] },
  ]);
});
