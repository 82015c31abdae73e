import { quaternionFromEuler } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { OccupiedVoxels } from "../src/visualization/occupied-voxels.ts";
import { RosView } from "../src/visualization/ros-view.ts";
import { configWith } from "./support.ts";

const IDENTITY = { position: [0, 0, 0], orientation: [0, 0, 0, 1] } as const;

function changeOf(corner: number[], added: number[][], removed: number[][] = []) {
  const [min, max] = [-4, 4].map((more) => corner.map((index) => 0.1 * (index + more)));
  return {
    voxel: 0.1,
    added: Int32Array.from(added.flat()),
    removed: Int32Array.from(removed.flat()),
    min,
    max,
  };
}

function cellsOf(voxels: OccupiedVoxels, place: number[], most: number) {
  const centres = voxels.centres(
    IDENTITY,
    place.map((index) => 0.1 * index),
    most,
  );
  const indices = Array.from(centres, (metres) => Math.floor(10 * metres));
  return Array.from({ length: indices.length / 3 }, (_, at) =>
    String(indices.slice(3 * at, 3 * at + 3)),
  ).sort();
}

test("SHOW-1: the voxels that are published are those that were last seen occupied, or the nearest of them", () => {
  const triple = (most: number) =>
    fc.array(fc.integer({ min: -most, max: most }), { minLength: 3, maxLength: 3 });
  const step = fc.record({ slide: triple(9), toggled: fc.uniqueArray(triple(1), { selector: String }) });
  checkProperty(
    fc.record({ start: triple(20_000), steps: fc.array(step, { minLength: 1 }) }),
    ({ start, steps }, reach) => {
      const voxels = new OccupiedVoxels();
      let cells: number[][] = [];
      const fromStart = (offset: number[]) => offset.map((index, axis) => index + start[axis]);
      const lacks = (list: number[][]) => (cell: number[]) => !list.map(String).includes(String(cell));
      for (const { slide, toggled } of steps) {
        const touched = toggled.map(fromStart);
        const added = touched.filter(lacks(cells));
        voxels.apply(changeOf(fromStart(slide), added, touched.filter(lacks(added))));
        reach("seen empty", added.length < touched.length);
        cells = [...cells.filter(lacks(touched)), ...added];
      }
      // From here no two cells are equally far.
      const place = fromStart([0.0123, 0.4567, 0.7891]);
      const rangeOf = (cell: number[]) => Math.hypot(...cell.map((index, axis) => index + 0.5 - place[axis]));
      cells.sort((a, b) => rangeOf(a) - rangeOf(b));
      for (const most of [3, Infinity])
        expect(cellsOf(voxels, place, most)).toEqual(cells.slice(0, most).map(String).sort());
      reach("too many", cells.length > 3);
    },
    { reach: { "too many": 0.4, "seen empty": 0.3 } },
  );
});

test("on a long flight the voxels left farthest behind are forgotten", () => {
  const voxels = new OccupiedVoxels(10);
  for (let i = 0; i < 1e6; i += 10_000) voxels.apply(changeOf([i, 0, 0], [[i, 0, 0]]));
  const kept = cellsOf(voxels, [0, 0, 0], Infinity).map((cell) => parseInt(cell));
  expect(kept.length).toBeLessThanOrEqual(10);
  expect(kept.slice(-3)).toEqual([970_000, 980_000, 990_000]);
});

test("all is shown in the autopilot's frame, and nothing that is over", () => {
  let shown: Record<string, unknown> = {};
  const view = new RosView({ show: (name, content) => (shown[name] = content()) }, configWith());
  const map = { position: [10, 0, 0], orientation: quaternionFromEuler(0, 0, Math.PI / 2) };
  const publish = (time: number) => {
    shown = {};
    const status = { isWell: false, message: "holding", values: {} };
    view.publish({
      kind: "snapshot",
      time,
      vehicle: { ...IDENTITY, time: 1 },
      status,
      plan: { map, trajectory: [] },
    });
    return shown;
  };
  const near = (...values: number[]) => values.map((value) => expect.closeTo(value));
  view.add({ kind: "fusion", change: changeOf([0, 0, 0], [[2, 0, 1]]) });
  view.add({
    kind: "movers",
    movers: [{ id: 3, position: [4, 0, 1], velocity: [1, 0, 0], halfSize: [1, 2, 3] }],
  });
  view.add({ kind: "goal", position: [5, 0, 1] });
  view.add({ kind: "replan", report: { options: [{ path: [] }, { path: [[1, 0, 1]] }], chosen: 1 } });
  view.add({ kind: "replan", report: { options: [] } });
  expect(publish(0)).toMatchObject({
    path: [near(10, 1, 1)],
    movers: [{ id: 3, position: near(10, 4, 1), velocity: near(0, 1, 0), orientation: map.orientation }],
    markers: { goal: near(10, 5, 1) },
    status: { level: "warning" },
    pose: IDENTITY,
  });
  expect([...shown.voxels]).toEqual(near(9.95, 0.25, 0.15));
  expect(Object.keys(publish(0.1)).sort()).toEqual(["markers", "movers", "path", "status", "trajectory"]);
  view.add({ kind: "reset" });
  expect(publish(2)).toMatchObject({ path: [], voxels: new Float32Array(0), movers: [] });
});
