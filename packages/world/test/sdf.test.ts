import { composePoses, distance, quaternionFromEuler, type Pose } from "@goshawk/geometry";
import { checkProperty, vector } from "@goshawk/testing";
import fc from "fast-check";
import { delimiter, join } from "node:path";
import { loadWorld, toSdf, World } from "../src/index.ts";
import { BALL, extent, folder, link, load, model, save, sdf, worldFile } from "./support/files.ts";
import { buildScene, scenes } from "./support/scenes.ts";
import { stlAscii } from "./support/writers.ts";

const world = (content: string, options = {}) => load("a.world", worldFile(content), options);
const at = (x: number, y = 0, z = 0, attributes = "") => `<pose ${attributes}>${x} ${y} ${z} 0 0 0</pose>`;
const include = (uri: string, inside = "") => `<include><uri>${uri}</uri>${inside}</include>`;
const CUBE = "<box><size>2 2 2</size></box>";

function centres({ models }: World): number[][] {
  const spheres = models.flatMap(({ shapes }) => shapes.filter((shape) => shape.kind === "sphere"));
  return spheres.map(({ centre }) => centre.map((value) => Math.round(value * 1e6) / 1e6 + 0));
}

test("WORLD-4: a world written as SDF reads back with the same names and distances", () => {
  checkProperty(
    scenes,
    (scene, reach) => {
      const { models, point } = buildScene(scene);
      const written = new World(models.filter(({ shapes }) => shapes[0].kind !== "mesh"));
      const read = load("a.world", toSdf(written));
      expect(read.models.map(({ name }) => name)).toEqual(written.models.map(({ name }) => name));
      for (const probe of Array.from({ length: 20 }, point))
        expect(read.distance(probe)).toBeCloseTo(written.distance(probe), 6);
      reach("right angles", scene.isAligned);
    },
    { reach: { "right angles": 0.25 } },
  );
});

test("WORLD-5: a chain of poses gives their product, however it is written", () => {
  const step = fc.record({
    position: vector(-5, 5),
    angles: vector(-3, 3),
    notation: fc.constantFrom("radians", "degrees", "quaternion"),
    means: fc.constantFrom("nesting", "include", "frame", "sibling"),
  });
  checkProperty(
    fc.array(step, { minLength: 1, maxLength: 6 }),
    (steps, reach) => {
      const poses = steps.map(({ position, angles }): Pose => ({
        position,
        orientation: quaternionFromEuler(...angles),
      }));
      const content = steps.reduceRight(
        (inner, { position, angles, notation, means }, i) => {
          const [attribute, turn] = {
            radians: ["", angles],
            degrees: ['degrees="true"', angles.map((angle) => (angle * 180) / Math.PI)],
            quaternion: ['rotation_format="quat_xyzw"', poses[i].orientation.map((part) => 2 * part)],
          }[notation] as [string, number[]];
          const pose = `<pose ${attribute}>${[...position, ...turn].join(" ")}</pose>`;
          const placedAt = (frame: string) =>
            `<model name="m"><pose relative_to="${frame}"/>${inner}</model>`;
          reach(means);
          if (means === "nesting") return `<model name="m">${pose}${inner}</model>`;
          if (means === "frame")
            return `${placedAt("g")}<frame name="g" attached_to="f"/><frame name="f">${pose}</frame>`;
          if (means === "sibling")
            return `${placedAt("s::l")}<model name="s"><link name="l">${pose}</link></model>`;
          save(`level${i}/model.sdf`, sdf(`<model name="m">${at(99)}${inner}</model>`));
          return include(`model://level${i}`, pose);
        },
        link(BALL, at(1, 2, 3)),
      );
      const expected = poses.reduceRight((inner, outer) => composePoses(outer, inner), {
        position: [1, 2, 3],
        orientation: [0, 0, 0, 1],
      });
      const [[x, y, z], ...others] = centres(world(content));
      expect(distance([x, y, z], expected.position)).toBeLessThan(1e-5);
      expect(others).toEqual([]);
    },
    { reach: { nesting: 0.3, include: 0.3, frame: 0.3, sibling: 0.3 } },
  );
});

describe("<state>", () => {
  const state = (content: string) => `<state world_name="w">${content}</state>`;

  test("moves and scales a model", () => {
    const saved = state(`<model name="m">${at(10)}<scale>1 2 3</scale></model>`);
    expect(extent(world(model("m", CUBE, at(-5)) + saved))).toEqual([9, -2, -3, 11, 2, 3]);
    expect(
      extent(world(model("m", "<cylinder><radius>1</radius><length>2</length></cylinder>") + saved)),
    ).toEqual([8, -2, -3, 12, 2, 3]);
    expect(extent(world(model("m", BALL) + saved))).toEqual([8.5, -1.5, -1.5, 11.5, 1.5, 1.5]);
  });

  test("places links and nested models in the world's frame, and what it omits follows its parent", () => {
    const declared = `<model name="m">${link(BALL, at(1), "a")}${link(BALL, at(2), "b")}
      ${model("n", BALL, at(3))}${model("o", BALL, at(4))}${model("p", BALL, at(5))}</model>`;
    const saved = `<model name="m">${at(0, 10)}<link name="a">${at(7)}</link>
      <model name="n">${at(8)}</model><model name="m::o"><link name="m::o::l">${at(9)}</link></model></model>`;
    expect(centres(world(declared + state(saved)))).toEqual([
      [7, 0, 0],
      [2, 10, 0],
      [8, 0, 0],
      [9, 0, 0],
      [5, 10, 0],
    ]);
  });

  test("inserts and deletes models", () => {
    const changes = `<insertions>${model("new", BALL)}</insertions><deletions><name>old</name></deletions>`;
    expect(world(model("old", BALL) + state(changes)).models.map(({ name }) => name)).toEqual(["new"]);
  });
});

describe("<include>", () => {
  const [first, second] = [join(folder, "first"), join(folder, "mes modèles")];
  beforeAll(() => {
    save("first/ball/model.sdf", sdf(model("ball", BALL, at(1))));
    const versions = ["1.9", "1.10", "1.11"].map(
      (version) => `<sdf version="${version}">v${version}.sdf</sdf>`,
    );
    save(
      "mes modèles/ball/model.config",
      `<model><description>R&D</description>${versions.join("")}</model>`,
    );
    save("mes modèles/ball/v1.9.sdf", sdf(model("ball", BALL, at(9))));
    save("mes modèles/ball/v1.10.sdf", sdf(model("ball", BALL, at(2))));
    save(
      "first/big_sail/meshes/a b.stl",
      stlAscii([
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 1],
      ]),
    );
    save(
      "first/big_sail/model.sdf",
      sdf(model("sail", "<mesh><uri>model://big_sail/meshes/a b.stl</uri></mesh>")),
    );
  });

  test("looks in the model paths before the environment, and takes the newest version that is there", () => {
    process.env.GZ_SIM_RESOURCE_PATH = ["", "/absent", second].join(delimiter);
    expect(centres(world(include("model://ball")))).toEqual([[2, 0, 0]]);
    process.env.GAZEBO_MODEL_PATH = first;
    expect(centres(world(include("model://ball")))).toEqual([[1, 0, 0]]);
    expect(centres(world(include("model://ball"), { modelPaths: [second] }))).toEqual([[2, 0, 0]]);
  });

  test.each([
    "ball",
    "first/ball/model.sdf",
    `file://${encodeURI(first)}/ball`,
    "\n https://fuel.example/1.0/Some Owner/models/Ball/3 \n",
  ])("finds %j", (uri) => {
    expect(centres(world(include(uri), { modelPaths: [first] }))).toEqual([[1, 0, 0]]);
  });

  test.each([
    "package://big_sail/meshes/a%20b.stl",
    "/home/elsewhere/big_sail/meshes/a b.stl",
    "https://fuel.example/1.0/o/models/Big Sail/tip/files/meshes/a b.stl",
  ])("finds and scales the mesh %j", (uri) => {
    const mesh = `<mesh><uri>${uri}</uri><scale>-2 3 4</scale></mesh>`;
    expect(extent(world(model("m", mesh), { modelPaths: [first] }))).toEqual([-2, 0, 0, 0, 3, 4]);
  });

  test("finds the mesh //FILE beside the file that names it", () => {
    const text = sdf(model("sail", "<mesh><uri>//meshes/a b.stl</uri></mesh>"));
    expect(extent(load("first/big_sail/other.sdf", text))).toEqual([0, 0, 0, 1, 1, 1]);
  });

  test("a model's folder is a world, and finds its own meshes", () => {
    expect(extent(loadWorld(join(first, "big_sail")))).toEqual([0, 0, 0, 1, 1, 1]);
  });

  test("the sun and the ground need no files", () => {
    const ground = world(
      include("model://sun") + include("https://fuel.example/1.0/o/models/Ground Plane", at(0, 0, -1)),
    );
    expect(ground.models.map(({ name }) => name)).toEqual(["ground_plane"]);
    expect(ground.distance([1e4, 0, 2])).toBe(3);
  });

  test("renames, places by a frame and merges", () => {
    save("arm/model.sdf", sdf(`<model name="arm">${link(BALL, at(1), "hand")}</model>`));
    const placed = world(
      include("model://arm", `<name>left</name><placement_frame>hand</placement_frame>${at(5)}`),
    );
    expect([placed.models[0].name, centres(placed)]).toEqual(["left", [[5, 0, 0]]]);
    const merged = `<include merge="true"><uri>model://arm</uri>${at(5)}</include>`;
    const held = link(BALL, at(0, 1, 0, 'relative_to="hand"'));
    expect(centres(world(`<model name="m">${merged}${held}</model>`))).toEqual([
      [6, 1, 0],
      [6, 0, 0],
    ]);
  });
});

test("a link's visuals count only where it has no collision", () => {
  const visual = `<visual name="v">${at(3)}<geometry>${BALL}</geometry></visual>`;
  expect(
    centres(world(`<model name="m">${link(BALL, visual)}<link name="b">${visual}</link></model>`)),
  ).toEqual([
    [0, 0, 0],
    [3, 0, 0],
  ]);
});

test("a joint is placed relative to its child", () => {
  const joint = `<joint name="j"><child>b</child>${at(0, 2)}</joint><link name="b">${at(1)}</link>`;
  expect(
    centres(world(`<model name="m">${joint}${link(BALL, at(0, 0, 3, 'relative_to="j"'))}</model>`)),
  ).toEqual([[1, 2, 3]]);
});

test("ignored models are not read, and a name that matches none is reported", () => {
  const broken = "<mesh><uri>absent.dae</uri></mesh>";
  const content = `${model("drone", broken)}${include("model://absent")}<actor name="walker"/>
    <model name="m">${link(BALL)}${model("n", broken)}</model>`;
  const warn = jest.fn();
  const loaded = world(content, { ignoreModels: ["drone", "absent", "walker", "m::n", "dorne"], warn });
  expect(loaded.models.map(({ name, shapes }) => [name, shapes.length])).toEqual([["m", 1]]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/no model "dorne".*nearest is "drone"/)]]);
});

const outline = (half: number) =>
  `<polyline><height>2</height>${[
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ]
    .map(([x, y]) => `<point>${half * x} ${half * y}</point>`)
    .join("")}</polyline>`;

test.each([
  ["<capsule><radius>1</radius><length>4</length></capsule>", [3, 0, 6], 4],
  ["<ellipsoid><radii>1 2 3</radii></ellipsoid>", [0, 5, 0], 3],
  ["<ellipsoid><radii>1 1 1</radii></ellipsoid>", [2, 3, 6], 6],
  ["<cone><radius>2</radius><length>2</length></cone>", [2, 0, 1], Math.SQRT2],
  ["<cone><radius>2</radius><length>2</length></cone>", [1, 0, -3], 2],
  [outline(3) + outline(1), [0, 0, 2], 1],
  [outline(3) + outline(1), [2, 0, 2.5], 0.5],
  ["<plane><normal>0 3 4</normal></plane>", [900, 5, 0], 3],
  ["<empty/>", [0, 0, 0], Infinity],
] as const)("%s is at the right distance from %j", (geometry, point, expected) => {
  expect(world(model("m", geometry)).distance(point)).toBeCloseTo(expected, 2);
});

test("what Gazebo's XML reader forgives is forgiven", () => {
  const text = `<!-- a licence -- first --->\n${worldFile(`<!-- ${model("gone", BALL)} -->${model("a & b", BALL, "<gz:x/>")}`)}`;
  expect(load("a.world", text).models.map(({ name }) => name)).toEqual(["a & b"]);
});
