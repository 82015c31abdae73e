import { checkProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import type { World } from "../src/index.ts";
import { extent, load, model, save, worldFile } from "./support/files.ts";
import {
  collada,
  obj,
  octomap,
  pcd,
  PCD_FORMATS,
  ply,
  PLY_FORMATS,
  stlAscii,
  stlBinary,
} from "./support/writers.ts";

const SQUARE = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];
const TRIANGLE = SQUARE.slice(0, 3);

function trianglesOf(world: World): number[] {
  return world.models[0].shapes.flatMap((shape) => (shape.kind === "mesh" ? [...shape.triangles] : []));
}

/** The centre of every cell of every box, in millimetres; a cell in two boxes is listed twice. */
function cellsOf(world: World): { centres: string[]; boxes: number } {
  const [shape] = world.models[0].shapes;
  if (shape.kind !== "voxels") throw new Error(`got a ${shape.kind}`);
  const { boxes, origin, resolution } = shape;
  const centres = [];
  for (let at = 0; at < boxes.length; at += 6) {
    for (let x = boxes[at]; x < boxes[at + 3]; x++) {
      for (let y = boxes[at + 1]; y < boxes[at + 4]; y++) {
        for (let z = boxes[at + 2]; z < boxes[at + 5]; z++) {
          centres.push([x, y, z].map((index, axis) => origin[axis] + (index + 0.5) * resolution));
        }
      }
    }
  }
  return { centres: inMillimetres(centres), boxes: boxes.length / 6 };
}

function inMillimetres(points: number[][]): string[] {
  return points.map((point) => point.map((value) => Math.round(1000 * value)).join()).sort();
}

/** A random part of a block of cells about the origin, in random order. */
const cellSets = fc.tuple(fc.nat(), fc.constantFrom(0.1, 0.6, 0.97)).map(([seed, share]) => {
  const random = seededRandom(seed);
  const block = Array.from({ length: 216 }, (_, i) => [
    (i % 6) - 2,
    (Math.floor(i / 6) % 6) - 4,
    Math.floor(i / 36) - 2,
  ]);
  const ranked = block
    .map((cell, i) => ({ cell, rank: i === 0 ? 0 : random() }))
    .filter(({ rank }) => rank < share);
  return ranked.sort((a, b) => a.rank - b.rank).map(({ cell }) => cell);
});

test("WORLD-6: every mesh format gives back the triangles written to it", () => {
  const coordinate = fc.float({ min: -1e6, max: 1e6, noNaN: true }).map((value) => value + 0);
  const corner = fc.tuple(coordinate, coordinate, coordinate);
  checkProperty(
    fc.array(fc.tuple(corner, corner, corner), { minLength: 1, maxLength: 6 }),
    (triangles, reach) => {
      const corners = triangles.flat();
      const worlds = [
        load("a.stl", stlAscii(corners)),
        load("b.STL", stlBinary(corners)),
        load("c.obj", obj(corners)),
        load("d.dae", collada(corners)),
        ...PLY_FORMATS.map((format) => load("e.ply", ply(corners, format, true))),
      ];
      for (const world of worlds) expect(trianglesOf(world)).toEqual(corners.flat());
      reach("exponent", corners.join().includes("e-"));
    },
    { runs: 50, reach: { exponent: 0.3 } },
  );
});

test("WORLD-7: a cloud in any format fills exactly the cells that hold a point", () => {
  checkProperty(
    fc.tuple(cellSets, fc.constantFrom(0, 0.05, 5e6), fc.constantFrom(0.1, 0.25)),
    ([cells, shift, pointSize], reach) => {
      const centres = cells.map(([x, y, z]) => [x * pointSize + shift, y * pointSize - shift, z * pointSize]);
      const offCentre = centres.map((centre) => centre.map((value) => value + 0.45 * pointSize));
      const points = [...centres, [NaN, 0, 0], ...offCentre];
      const files = [
        ...PCD_FORMATS.map((format) => ["a.pcd", pcd(points, format)] as const),
        ...PLY_FORMATS.map((format) => ["a.ply", ply(points, format)] as const),
      ];
      for (const [name, content] of files) {
        const warn = jest.fn();
        const filled = cellsOf(load(name, content, { pointSize, warn }));
        expect(filled.centres).toEqual(inMillimetres(centres));
        expect(warn.mock.calls).toEqual([[expect.stringContaining(`1 of ${points.length} points are NaN`)]]);
        reach("merged", filled.boxes < cells.length / 2);
      }
    },
    { runs: 30, reach: { merged: 0.1 } },
  );
});

test("WORLD-8: an OctoMap fills exactly its occupied cells", () => {
  checkProperty(
    cellSets,
    (cells, reach) => {
      const { centres } = cellsOf(load("a.bt", octomap(cells, 0.2)));
      expect(centres).toEqual(inMillimetres(cells.map((cell) => cell.map((index) => 0.2 * index + 0.1))));
      reach("pruned", cells.length > 190);
    },
    { runs: 60, reach: { pruned: 0.1 } },
  );
});

test("COLLADA applies node transforms in order, then its unit, and ignores its up axis", () => {
  const nodes = `<node><translate>10 0 0</translate><rotate>0 0 2 90</rotate>
    <node><matrix>1 0 0 0 0 1 0 0 0 0 1 4 0 0 0 1</matrix><scale>2 6 1</scale><instance_node url="#shared"/></node></node>`;
  const asset = '<unit meter="0.5"/><up_axis>Y_UP</up_axis>';
  expect(extent(load("a.dae", collada(TRIANGLE, { nodes, asset })))).toEqual([2, 0, 2, 5, 1, 2]);
});

test.each([
  ["polylist", "<vcount>4</vcount><p>0 1 2 3</p>"],
  ["polygons", "<p>0 1 2 3</p>"],
  ["trifans", "<p>0 1 2 3</p>"],
  ["tristrips", "<p>0 1 3 2</p>"],
])("COLLADA <%s> covers its polygon, and <lines> add nothing", (tag, content) => {
  const input = '<input semantic="VERTEX" source="#v" offset="0"/>';
  const faces = `<lines>${input}<p>0 1 2 3</p></lines><${tag}>${input}${content}</${tag}>`;
  const world = load("a.dae", collada(SQUARE, { faces }));
  expect(trianglesOf(world)).toHaveLength(18);
  for (const [x, y] of [
    [0.1, 0.5],
    [0.9, 0.5],
    [0.5, 0.1],
    [0.5, 0.9],
  ])
    expect(world.distance([x, y, 1])).toBeCloseTo(1, 9);
});

test("a concave face keeps its doorway open", () => {
  const outline = [
    [0, 0],
    [2, 0],
    [2, 2],
    [3, 2],
    [3, 0],
    [5, 0],
    [5, 3],
    [0, 3],
  ];
  const wall = load("a.obj", `${outline.map(([y, z]) => `v 0 ${y} ${z}\n`).join("")}f 1 2 3 4 5 6 7 8`);
  expect([wall.distance([0, 2.5, 1]), wall.distance([0, 2.5, 2.7]), wall.distance([0, 4, 1])]).toEqual([
    0.5, 0, 0,
  ]);
});

test("a submesh is picked by name, and centred on request", () => {
  const geometry = '<instance_geometry url="#g"/>';
  const nodes = `<node name="near">${geometry}</node><node name="far"><translate>9 0 0</translate>${geometry}</node>`;
  save("parts.dae", collada(TRIANGLE, { nodes }));
  save("parts.obj", `o near\n${obj(TRIANGLE)}o far\nv 9 0 0\nv 10 0 0\nv 10 1 0\nf 4 5 6\n`);
  for (const file of ["parts.dae", "parts.obj"]) {
    const part = (submesh: string) =>
      extent(
        load(
          "a.world",
          worldFile(model("m", `<mesh><uri>${file}</uri><submesh>${submesh}</submesh></mesh>`)),
        ),
      );
    expect(part("<name>far</name>")).toEqual([9, 0, 0, 10, 1, 0]);
    expect(part("<name>far</name><center>true</center>")).toEqual([-0.5, -0.5, 0, 0.5, 0.5, 0]);
    expect(part("<name>__default__</name>")).toEqual([0, 0, 0, 10, 1, 0]);
    expect(() => part("<name>other</name>")).toThrow(/no submesh named "other"/);
  }
});

test("in COLLADA nothing matters on a node without geometry", () => {
  const corners = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 1],
  ];
  const camera = "<node><lookat>5 5 5 0 0 0 0 0 1</lookat><node><matrix>NaN</matrix></node></node>";
  const nodes = `${camera}<node><instance_geometry url="#g"/></node>`;
  expect(load("a.dae", collada(corners, { nodes })).models).toEqual(load("a.dae", collada(corners)).models);
  const turned = '<node><lookat>5 5 5 0 0 0 0 0 1</lookat><instance_geometry url="#g"/></node>';
  expect(() => load("a.dae", collada(corners, { nodes: turned }))).toThrow(/<lookat> is not supported/);
});
