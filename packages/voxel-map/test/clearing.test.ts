import { add, pinhole, scale, type Vec3 } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import { ahead, cellsWhere, dice, LEVEL, mapAround, paint, pixelDirection, render, seeds } from "./scenes.ts";

const CAMERA = pinhole(128, 96, Math.PI / 2);

test("MAP-10: a thing 3 cm thick stays occupied, wherever the camera moves", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const start = random.pose(random.place());
      const { map, mapper } = mapAround(start.position, { size: [8, 8, 8] });
      const beads = Array.from({ length: 4 }, () =>
        map.centreOf(map.cellAt(ahead(start, add([1, 0, 0], random.triple(-0.3, 0.3))))),
      );
      // A ball holds a square of 3 cm, and each lies wholly in one voxel.
      const balls = beads.map((centre) => ({
        centre: add(centre, random.triple(-0.025, 0.025)),
        radius: 0.022,
      }));
      mapper.fuse(render(start, CAMERA, balls));
      const seen = cellsWhere(map, "occupiedBits");
      const back = random.between(0, 2.8);
      for (let n = 0; n < 6; n++) {
        const position = add(ahead(start, [-back, 0, 0]), random.triple(-0.03, 0.03));
        const frame = render({ ...start, position }, CAMERA, balls);
        expect(mapper.fuse(frame).removed).toHaveLength(0);
        reach("lost between pixels", frame.depth.filter(Number.isFinite).length < seen.length);
      }
      reach("near enough to be judged", back < 0.8 && seen.length > 0);
    },
    { runs: 40, reach: { "lost between pixels": 0.15, "near enough to be judged": 0.08 } },
  );
});

test("MAP-11: a vanished obstacle is cleared by the third frame that looks through it, and not before", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const pose = random.pose(random.place());
      const { map, mapper } = mapAround(pose.position, { size: [4, 4, 4], inflation: 0.2 });
      const ball = {
        centre: ahead(pose, add([1.3, 0, 0], random.triple(-0.2, 0.2))),
        radius: random.between(0.05, 0.25),
      };
      const frames = {
        there: render(pose, CAMERA, [ball]),
        gone: render(pose, CAMERA, []),
        blind: paint(pose, CAMERA, () => NaN),
      };
      mapper.fuse(frames.there);
      const cells = cellsWhere(map, "occupiedBits");
      expect(cells.length).toBeGreaterThan(0);
      for (let n = 0, empties = 0; n < 10; n++) {
        const kind = random.pick("there", "gone", "gone", "gone", "blind" as const);
        reach("a hit resets the count", kind === "there" && empties === 2);
        empties = kind === "there" ? 0 : empties + Number(kind === "gone");
        mapper.fuse(frames[kind]);
        expect([...new Set(cells.map((cell) => map.stateOf(cell)))]).toEqual([
          empties < 3 ? "occupied" : "free",
        ]);
        reach("cleared", empties >= 3);
      }
    },
    { runs: 40, reach: { cleared: 0.6, "a hit resets the count": 0.08 } },
  );
});

test("MAP-12: a false return never becomes an obstacle, and a thin thing that a third of the frames show does", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const pose = random.pose(random.place());
      const { map, mapper } = mapAround(pose.position, { size: [6, 6, 6] }, { range: 5, noise: 0.005 });
      const [column, depth] = [Math.floor(random.between(20, 100)), random.between(0.8, 2.5)];
      const cable = [40, 48, 56].map((v) =>
        map.cellAt(add(pose.position, scale(pixelDirection(pose, CAMERA, column, v), depth))),
      );
      const hasCable = random.chance(0.5);
      for (let n = 0; n < 24; n++) {
        const [left, top, near] = [random.between(0, 120), random.between(0, 88), random.between(0.3, 2.5)];
        // Each speck lasts for two frames, but in space that is not yet known to be free, for one.
        const hasSpeck = !hasCable && n % 2 === 0;
        const frame = paint(pose, CAMERA, (u, v) => {
          if (hasSpeck && u >= left && u < left + 8 && v >= top && v < top + 8) return near;
          return hasCable && n % 3 === 0 && u === column ? depth : 12;
        });
        const changes = Array.from({ length: hasSpeck && n > 0 && n % 12 === 0 ? 2 : 1 }, () =>
          mapper.fuse(frame),
        );
        if (!hasCable) expect(changes.flatMap(({ added }) => [...added])).toEqual([]);
        else if (n >= 12)
          expect(cable.map((cell) => map.stateOf(cell))).toEqual(["occupied", "occupied", "occupied"]);
      }
      reach(hasCable ? "cable" : "specks");
    },
    { runs: 20, reach: { cable: 0.2, specks: 0.2 } },
  );
});

test("an obstacle inside the camera's blind range is not cleared", () => {
  const pose = { position: [0, 0, 0] as Vec3, orientation: LEVEL };
  const { map, mapper } = mapAround(pose.position, { size: [4, 4, 2] }, { minRange: 1 });
  mapper.fuse(
    render({ ...pose, position: [-0.5, 0, 0] }, CAMERA, [{ centre: [0.85, 0.05, 0.05], radius: 0.04 }]),
  );
  for (let n = 0; n < 5; n++) mapper.fuse(render(pose, CAMERA, []));
  expect(map.stateOf([8, 0, 0])).toBe("occupied");
});

test("a voxel that leaves the window takes its count of empty frames with it", () => {
  const pose = { position: [0, 0, 0] as Vec3, orientation: LEVEL };
  const { map, mapper } = mapAround(pose.position, { size: [3.2, 3.2, 1.6] });
  const bead = (y: number) => ({ centre: [0.85, y + 0.05, 0.05] as Vec3, radius: 0.04 });
  for (const balls of [[bead(0)], [], []]) mapper.fuse(render(pose, CAMERA, balls));
  const moved = { ...pose, position: [0, 3.2, 0] as Vec3 };
  mapper.centreOn(moved.position);
  for (const balls of [[bead(3.2)], [], []]) mapper.fuse(render(moved, CAMERA, balls));
  expect(map.stateOf([8, 32, 0])).toBe("occupied");
});
