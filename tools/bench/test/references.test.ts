import { BitGrid } from "@goshawk/jps";
import { solveQP } from "quadprog";
import { shortestLengths } from "../src/dijkstra.ts";
import { quadprogArguments } from "../src/jerk-problem.ts";
import { compareMaps } from "../src/map-agreement.ts";

test("the reference search cuts no corner, and finds no way through a wall", () => {
  const grid = new BitGrid([5, 2, 2]);
  for (const z of [0, 1])
    for (const [x, y] of [
      [1, 0],
      [3, 0],
      [3, 1],
    ])
      grid.setBlocked(x, y, z);
  expect(
    shortestLengths(
      grid,
      [0, 0, 0],
      [
        [2, 0, 0],
        [0, 1, 1],
        [4, 0, 0],
      ],
    ),
  ).toEqual([4, Math.SQRT2, Infinity]);
});

test("quadprog's jerks bring a moving start to rest at the target, and one limit binds", () => {
  const dt = 0.25;
  let [p, v, a] = [-4, 0.5, 0];
  const jerks = solveQP(
    ...quadprogArguments({ position: p, velocity: v, acceleration: a, dt }),
  ).solution.slice(1);
  for (const j of jerks) {
    [p, v, a] = [
      p + v * dt + (a * dt ** 2) / 2 + (j * dt ** 3) / 6,
      v + a * dt + (j * dt ** 2) / 2,
      a + j * dt,
    ];
  }
  expect(p).toBeCloseTo(0, 2);
  expect(Math.hypot(v, a)).toBeCloseTo(0, 9);
  expect(Math.max(...jerks.map(Math.abs))).toBeCloseTo(8, 6);
});

test("maps agree in a surface that is one cell off, but not in one that is lost, nor in holes", () => {
  const compare = (row: number[]) => compareMaps([1, 1, 1, 1, 2, 0], row, [6, 1, 1]);
  expect(compare([1, 1, 1, 1, 1, 2])).toEqual({ nearOccupied: 1, nearFree: 1, sameFree: 0.8 });
  expect(compare([1, 1, 1, 1, 0, 0]).nearOccupied).toBe(0);
  expect(compare([1, 0, 1, 0, 2, 0])).toEqual({ nearOccupied: 1, nearFree: 1, sameFree: 0.5 });
});
