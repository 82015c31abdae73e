import { add, pinhole, type Vec3 } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import { ahead, cellsWhere, cloudOf, dice, LEVEL, mapAround, paint, render, seeds } from "./scenes.ts";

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

test("MAP-12: a rough return lapses to unknown unless it is confirmed", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      // From outside the window no ray frees anything. Returns are rough beyond 3.16 m.
      const { map, mapper } = mapAround(
        random.place(),
        { size: [1, 1, 1], inflation: 0.1 },
        { noise: 0.005 },
      );
      const cell = add(map.window.min, [5, 5, 5]);
      const frameOf = (depth: number, isHit: boolean) => {
        const position = add(map.centreOf(cell), [-depth, 0, 0]);
        if (random.chance(0.5)) return cloudOf(position, isHit ? [map.centreOf(cell)] : []);
        return paint({ position, orientation: LEVEL }, pinhole(1, 1, 1), () => (isHit ? depth : NaN));
      };
      const share = random.pick(0.2, 0.4, 0.6);
      for (let n = 0, sinceHit = Infinity, run = 0, isFirm = false; n < 25; n++) {
        const [isHit, isNear] = [random.chance(share), random.chance(0.05)];
        mapper.fuse(frameOf(isNear ? 3.1 : 3.25, isHit));
        [sinceHit, run] = isHit ? [0, run + 1] : [sinceHit + 1, 0];
        reach("confirmed from near", !isFirm && isHit && isNear);
        reach("confirmed by a run", !isFirm && run === 4);
        isFirm ||= (isHit && isNear) || run === 4;
        const found = [map.stateOf(cell), map.inflatedBits(...add(cell, [1, 0, 0])) & 1];
        if (isFirm || sinceHit <= 2) expect(found).toEqual(["occupied", 1]);
        else if (sinceHit >= 5) expect(found).toEqual(["unknown", 0]);
        reach("lapsed", !isFirm && sinceHit === 5);
      }
    },
    { reach: { lapsed: 0.25, "confirmed from near": 0.12, "confirmed by a run": 0.12 } },
  );
});

test("an obstacle inside the camera's blind range is not cleared", () => {
  const pose = { position: [0, 0, 0] as Vec3, orientation: LEVEL };
  const { map, mapper } = mapAround(pose.position, { size: [4, 4, 2] }, { minRange: 1 });
  mapper.fuse(render(pose, CAMERA, [{ centre: [0.85, 0.05, 0.05], radius: 0.04 }]));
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
