import {
  add,
  distance,
  norm,
  scale,
  scriptedPose,
  subtract,
  transformPoint,
  type Vec3,
} from "@goshawk/geometry";
import { checkProperty, seededRandom } from "@goshawk/testing";
import { Mapper, VoxelMap } from "@goshawk/voxel-map";
import fc from "fast-check";
import { predict, Tracker, type Mover } from "../src/index.ts";
import { between, body, camera, column, facing, frames, lidar, onGround, steady, toward } from "./scenes.ts";

const EYE: Vec3 = [0, 0, 1.2];
const angles = between(-Math.PI, Math.PI);
const gapTo = ({ centre, halfSize }: ReturnType<typeof predict>, point: Vec3) =>
  Math.max(...subtract(point, centre).map((offset, axis) => Math.abs(offset) - halfSize[axis]));

test("MOVER-1: a steady body is reported within 0.7 s, and then has its centre, size and velocity", () => {
  const cases = fc.record({
    heading: angles,
    speed: between(0.7, 1.8),
    own: between(0, 2),
    isCube: fc.boolean(),
    isLidar: fc.boolean(),
  });
  checkProperty(
    fc.noBias(cases),
    ({ heading, speed, own, isCube, isLidar }, reach) => {
      const velocity = add(toward(heading, speed), [0, 0, isCube ? 0.3 : 0]);
      const last: Vec3 = [5 + 1.3 * own, 0.5, isCube ? 1.9 : 0.9];
      const world = onGround(steady(isCube ? "cube" : "person", add(last, scale(velocity, -1.3)), velocity));
      const sensor = (isLidar ? lidar : camera)(world);
      const tracker = new Tracker(sensor.options);
      let movers: readonly Mover[] = [];
      for (const frame of frames(sensor, 1.3, (time) => facing([own * time, 0, 1.2], 0.1 * time))) {
        ({ movers } = tracker.update(frame));
        if (frame.time > 0.69) expect(movers).toHaveLength(1);
      }
      expect(distance(movers[0].position, last)).toBeLessThan(0.15);
      expect(distance(movers[0].velocity, velocity)).toBeLessThan(0.35);
      expect(distance(movers[0].halfSize, isCube ? [0.45, 0.45, 0.4] : [0.3, 0.3, 0.9])).toBeLessThan(0.17);
      reach("going away", Math.cos(heading) > 0.8);
      reach("first seen far off", last[0] - 1.3 * velocity[0] > 7.5);
      reach("lidar", isLidar);
    },
    { runs: 24, reach: { "going away": 0.08, "first seen far off": 0.08, lidar: 0.2 } },
  );
});

test("MOVER-2: noise, pose error and the newly seen sides of still things make no movers", () => {
  checkProperty(
    fc.noBias(fc.record({ seed: fc.nat(), isNoisy: fc.boolean() })),
    ({ seed, isNoisy }, reach) => {
      const random = seededRandom(seed);
      const place = (): Vec3 => [2 + 12 * random(), (random() < 0.5 ? -1 : 1) * (1.6 + 4 * random()), 0];
      const world = onGround(
        ...Array.from({ length: 12 }, () => column(place(), 0.1 + 0.6 * random(), 0.8 + 2 * random())),
      );
      const sensor = camera(world, isNoisy ? 0.005 : 0, random);
      const tracker = new Tracker(sensor.options);
      for (const frame of frames(sensor, 1.5, (time) =>
        facing([4 * time, 0.5 * Math.sin(3 * time), 1.2], 0.5 * Math.sin(2 * time)),
      )) {
        const position = add(frame.pose.position, toward(9 * frame.time, 0.025));
        expect(tracker.update({ ...frame, pose: { ...frame.pose, position } }).movers).toEqual([]);
      }
      reach(isNoisy ? "noisy" : "exact");
    },
    { runs: 12, reach: { noisy: 0.2, exact: 0.2 } },
  );
});

test("MOVER-3: a walker keeps its track through any turn, and has its new velocity 0.6 s later", () => {
  checkProperty(
    fc.tuple(angles, angles),
    ([before, after], reach) => {
      const corner: Vec3 = [4.5, 0, 0.9];
      const world = onGround(
        body(
          "person",
          [0, add(corner, toward(before, -1.2))],
          [1, corner],
          [2, add(corner, toward(after, 1.2))],
        ),
      );
      const tracker = new Tracker();
      const reports = Array.from(
        frames(camera(world), 1.6, () => facing(EYE)),
        (frame) => tracker.update(frame).movers,
      ).slice(15);
      expect(new Set(reports.map((movers) => movers.map(({ id }) => id).join())).size).toBe(1);
      expect(distance(reports.at(-1)![0].velocity, toward(after, 1.2))).toBeLessThan(0.35);
      reach("turns back", Math.cos(after - before) < -0.7);
    },
    { runs: 16, reach: { "turns back": 0.1 } },
  );
});

test("MOVER-4: two walkers who pass each other keep velocities near their own", () => {
  checkProperty(
    fc.tuple(between(0.65, 2), between(-0.5, 0.5)),
    ([apart, slant], reach) => {
      const velocities = [toward(Math.PI / 2 + slant, 1.2), toward(slant - Math.PI / 2, 1)];
      const people = velocities.map((velocity, n) =>
        steady("person", add([4.5 + n * apart, 0, 0.9], scale(velocity, -1.4)), velocity),
      );
      const tracker = new Tracker();
      for (const frame of frames(camera(onGround(...people)), 2.3, () => facing(EYE))) {
        const { movers } = tracker.update(frame);
        if (frame.time < 0.8) continue;
        people.forEach(({ script }, n) => {
          const own = movers.filter(
            ({ position }) => distance(position, scriptedPose(script!, frame.time).position) < 0.3,
          );
          expect(own).toHaveLength(1);
          expect(distance(own[0].velocity, velocities[n])).toBeLessThan(0.6);
        });
      }
      reach("nearly touch", apart < 1);
    },
    { runs: 10, reach: { "nearly touch": 0.1 } },
  );
});

test("MOVER-5: out of view a mover is kept for `memory`, in a region that grows and holds it", () => {
  checkProperty(
    fc.tuple(angles, between(0.5, 2)),
    ([heading, memory], reach) => {
      const person = steady("person", [5, 0, 0.9], toward(heading, 1.2));
      const tracker = new Tracker({}, { memory });
      let width = 0;
      for (const frame of frames(camera(onGround(person)), 3.2, (time) =>
        facing(EYE, time < 1.01 ? 0 : Math.PI),
      )) {
        const { movers } = tracker.update(frame);
        const unseenFor = frame.time - 1;
        if (unseenFor < 0.01 || Math.abs(unseenFor - memory) < 0.01) continue;
        expect(movers).toHaveLength(unseenFor < memory ? 1 : 0);
        if (movers.length === 0) continue;
        const region = predict(movers[0], frame.time + 0.5);
        expect(movers[0].unseenFor).toBeCloseTo(unseenFor);
        expect(gapTo(region, scriptedPose(person.script!, frame.time + 0.5).position)).toBeLessThan(-0.3);
        expect(region.halfSize[0]).toBeGreaterThan(width);
        width = region.halfSize[0];
      }
      reach("long", memory > 1.2);
    },
    { runs: 8, reach: { long: 0.2 } },
  );
});

test("MOVER-6: each return is mapped or by a mover; a walker leaves no trail, and is mapped while it stands", () => {
  checkProperty(
    angles,
    (heading, reach) => {
      const stop: Vec3 = [4.5, 0, 0.9];
      const step = toward(heading, 1.5);
      const world = onGround(
        body("person", [0, subtract(stop, step)], [1.2, stop], [3.5, stop], [4.7, add(stop, step)]),
      );
      const map = VoxelMap.create({ size: [16, 10, 6] });
      const [tracker, mapper] = [new Tracker(), new Mapper(map)];
      const occupied = new Set<string>();
      for (const frame of frames({ ...camera(world), period: 0.1 }, 4.6, () => facing(EYE))) {
        const update = tracker.update(frame);
        const { added, removed } = mapper.fuse(frame, update);
        for (let n = 0; n < removed.length; n += 3) occupied.delete(removed.slice(n, n + 3).join());
        for (let n = 0; n < added.length; n += 3)
          if (added[n + 2] > 1) occupied.add(added.slice(n, n + 3).join());
        if (frame.kind !== "depth") continue;
        const { width, fx, cx, cy } = frame.intrinsics;
        const regions = update.movers.map((mover) => predict(mover, frame.time));
        const lost = frame.depth.filter((depth, pixel) => {
          if (depth > 7 || pixel % 5 > 0) return false;
          const point = transformPoint(
            frame.pose,
            scale([fx, cx - (pixel % width), cy - Math.floor(pixel / width)], depth / fx),
          );
          if (point[2] < 0.1 || map.stateOf(map.cellAt(point)) === "occupied") return false;
          return regions.every((region) => gapTo(region, point) > 0.05);
        });
        expect(lost).toHaveLength(0);
        const tenths = Math.round(10 * frame.time);
        if (tenths === 11 || tenths === 46) expect([update.movers.length, occupied.size]).toEqual([1, 0]);
        if (tenths === 34) expect([update.movers.length, occupied.size > 60]).toEqual([0, true]);
      }
      reach("along the rays", Math.abs(Math.cos(heading)) > 0.8);
    },
    { runs: 5, reach: { "along the rays": 0.2 } },
  );
});

test("the tracker can be switched off, and refuses bad options and a frame out of order", () => {
  const sensor = camera(onGround(steady("person", [4, -1, 0.9], [0, 1.5, 0])));
  const [on, off] = [new Tracker(), new Tracker({}, { enabled: false })];
  const updates = Array.from(
    frames(sensor, 0.6, () => facing(EYE)),
    (frame) => [on.update(frame), off.update(frame)],
  );
  expect(norm(updates.at(-1)![0].movers[0].velocity)).toBeGreaterThan(1);
  expect(updates.at(-1)![1]).toEqual({ movers: [], bodies: [], trails: [] });
  expect(() => new Tracker({}, { memory: -1 })).toThrow(/memory/);
  expect(() => on.update(sensor.capture(0, facing(EYE)))).toThrow(/time went from/);
});
