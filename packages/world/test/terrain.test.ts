import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { PNG } from "pngjs";
import { RayCaster, type World } from "../src/index.ts";
import { terrainOf } from "../src/sdf/terrain.ts";
import { BALL, extent, link, load, model, save, worldFile } from "./support/files.ts";

const world = (content: string, options = {}) => load("a.world", worldFile(content), options);
const heightmap = (inside: string) => model("hill", `<heightmap><uri>h.png</uri>${inside}</heightmap>`);

function png(rows: number[][], bitDepth: 8 | 16 = 8, colorType: 0 | 2 = 0): Buffer {
  const samples = rows.flat().flatMap((red) => (colorType === 0 ? [red] : [red, 7, 200]));
  const data = Buffer.from((bitDepth === 8 ? Uint8Array : Uint16Array).from(samples).buffer.slice(0));
  const image = { width: rows[0].length, height: rows.length, data };
  return PNG.sync.write(image, { bitDepth, colorType, inputColorType: colorType, inputHasAlpha: false });
}

function groundAt(loaded: World, x: number, y: number): number {
  return 100 - new RayCaster(loaded).cast(Float64Array.of(x, y, 100, 0, 0, -1), 200);
}

test("WORLD-13: a heightmap stands at each pixel's place as high as the pixel says", () => {
  const image = fc.integer({ min: 3, max: 6 }).chain((width) =>
    fc.array(
      fc.array(fc.noBias(fc.integer({ min: 1, max: 65_535 })), { minLength: width, maxLength: width }),
      {
        minLength: 3,
        maxLength: 6,
      },
    ),
  );
  checkProperty(
    fc.tuple(image, fc.constantFrom(8, 16), fc.constantFrom(0, 2)),
    ([deep, bits, colours], reach) => {
      const rows = deep.map((row) => row.map((value) => (bits === 8 ? 1 + (value % 200) : value)));
      save("h.png", png(rows, bits, colours));
      const hill = world(heightmap("<size>20 10 8</size><pos>100 0 -3</pos>"));
      const brightest = Math.max(...rows.flat());
      for (let row = 1; row < rows.length - 1; row++) {
        for (let column = 1; column < rows[0].length - 1; column++) {
          const [x, y] = [90 + (20 * column) / (rows[0].length - 1), 5 - (10 * row) / (rows.length - 1)];
          expect(groundAt(hill, x + 1e-7, y + 2e-7)).toBeCloseTo((8 * rows[row][column]) / brightest - 3, 4);
        }
      }
      expect(extent(hill)).toEqual([90, -5, -3, 110, 5, 5]);
      reach(`${bits} bits`);
      reach("oblong", rows.length !== rows[0].length);
    },
    { runs: 40, reach: { "8 bits": 0.2, "16 bits": 0.2, oblong: 0.3 } },
  );
});

test("a heightmap that is thinned still covers the pixels that it skips", () => {
  const [columns, rows] = [723, 723];
  const heights = new Float32Array(columns * rows).map((_, pixel) => (pixel % columns) / 2000);
  heights[columns + 1] = 1;
  const { triangles, stride, raised } = terrainOf({ columns, rows, heights });
  expect([stride, raised]).toEqual([2, expect.closeTo(1 - 1 / 2000, 6)]);
  // The first triangle's diagonal passes over the spike; a plain slope is not raised.
  expect((triangles[2] + triangles[8]) / 2).toBeCloseTo(1, 6);
  expect(triangles[18 * 100 + 2]).toBeCloseTo(200 / 2000, 6);
});

test.each([
  [Buffer.from("II*\0 a GeoTIFF, or anything else"), /h\.png: is no PNG image; convert/],
  [
    png([
      [1, 2],
      [3, 4],
    ]).subarray(0, 50),
    /h\.png: is a damaged PNG/,
  ],
  [png([[1, 2]]), /at least 2 × 2/],
  [png([[1, 2]]).fill(0x7f, 16, 24), /limit of 20,000,000 pixels/],
])("a heightmap's bad image is refused (%#)", (image, message) => {
  save("h.png", image);
  expect(() => world(heightmap(""))).toThrow(message);
});

test.each([
  ["-1 0 0", [0, -2, -1, 0, 2, 1]],
  ["0 0 2", [-2, -1, 0, 2, 1, 0]],
])("a visual plane with the normal %s is a rectangle of its size", (normal, bounds) => {
  const plane = `<plane><normal>${normal}</normal><size>4 2</size></plane>`;
  const marker = world(
    `<model name="m"><link name="l"><visual><geometry>${plane}</geometry></visual></link></model>`,
  );
  expect(extent(marker)).toEqual(bounds);
  expect(marker.models[0].isVisualOnly).toBe(true);
  expect(world(model("m", plane)).models).toEqual([
    { name: "m", shapes: [expect.objectContaining({ kind: "plane" })] },
  ]);
});

test("a road keeps its width round a bend", () => {
  const points = ["0 0 1", "10 0 1", "10 0 1", "10 10 3"].map((point) => `<point>${point}</point>`);
  const road = world(`<road name="lane"><width>2</width>${points.join("")}</road>`);
  expect([road.models[0].name, extent(road)]).toEqual(["lane", [0, -1, 1, 11, 10, 3]]);
  expect(road.distance([5, 3, 1])).toBeCloseTo(2);
  expect(groundAt(road, 10.9, -0.95)).toBeCloseTo(1);
});

describe("<population>", () => {
  const population = (distribution: string, rest: string) =>
    `<population name="wood"><model name="tree"><pose>9 9 9 0 0 0</pose>${link(BALL)}</model>
      <pose>10 20 0 0 0 0</pose><distribution>${distribution}</distribution>${rest}</population>`;
  const centres = ({ models }: World) => models.map(({ shapes }) => shapes[0].centre);
  const BOX = "<box><size>8 4 2</size></box>";
  const GRID = population("<type>grid</type><rows>2</rows><cols>3</cols><step>2 4 0</step>", "");

  test("a grid is centred on the pose, and a row starts at the box's side", () => {
    const grid = world(GRID);
    expect(centres(grid)).toEqual([18, 22].flatMap((y) => [8, 10, 12].map((x) => [x, y, 0])));
    expect(grid.models[5].name).toBe("tree_clone_5");
    const row = population("<type>linear-x</type>", `${BOX}<model_count>4</model_count>`);
    expect(centres(world(row))).toEqual([6, 8, 10, 12].map((x) => [x, 20, 0]));
  });

  test.each([
    ["random", BOX, 0],
    ["uniform", BOX, 0.7],
    ["random", "<cylinder><radius>2</radius><length>1</length></cylinder>", 0],
    ["uniform", "<cylinder><radius>2</radius><length>1</length></cylinder>", 0.4],
  ])("%s copies fill %s, the same each time, with a warning", (type, region, spacing) => {
    const warn = jest.fn();
    const text = population(`<type>${type}</type>`, `${region}<model_count>40</model_count>`);
    const places = centres(world(text, { warn })).map(([x, y, z]) => [x - 10, y - 20, z]);
    const extents = places.map(([x, y, z]) =>
      Math.max(
        Math.abs(z),
        region === BOX ? Math.max(Math.abs(x) / 4, Math.abs(y) / 2) : Math.hypot(x, y) / 2,
      ),
    );
    expect(Math.max(...extents)).toBeLessThanOrEqual(1);
    expect(new Set(places.map(([x, y]) => `${x > 0} ${y > 0}`)).size).toBe(4);
    const gaps = places.flatMap((a, i) =>
      places.slice(0, i).map((b) => Math.hypot(a[0] - b[0], a[1] - b[1])),
    );
    expect([places.length, Math.min(...gaps) > spacing]).toEqual([40, true]);
    expect(world(text).models).toEqual(world(text).models);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/anew each run/)]]);
  });

  test("a saved world's own copies are not doubled, and its name leaves it out", () => {
    expect(world(GRID + model("tree_clone_0", BALL)).models).toHaveLength(1);
    expect(world(GRID, { ignoreModels: ["wood"] }).models).toEqual([]);
  });

  test("copies that cannot be loaded are named as one", () => {
    const broken = GRID.replace(BALL, "<mesh><uri>absent.dae</uri></mesh>");
    expect(() => world(broken)).toThrow(/--ignore-model 'tree_clone_\*'$/);
  });
});
