import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { BALL, extent, folder, link, load, model, save, sdf, worldFile } from "./support/files.ts";
import { stlAscii } from "./support/writers.ts";

const world = (content: string, options = {}) => load("a.world", worldFile(content), options);
const include = (uri: string) => `<include><uri>${uri}</uri></include>`;
const cube = (side: number) => sdf(model("shed", `<box><size>${side} ${side} ${side}</size></box>`));
const sideOf = (content: string, options = {}) => 2 * extent(world(content, options))[3];

function refusalOf(content: string): string {
  try {
    world(content);
    return "";
  } catch (error) {
    return error.message;
  }
}

test("WORLD-14: the flags in a refusal leave out every model that cannot be loaded, and no other", () => {
  const broken = "<mesh><uri>absent.dae</uri></mesh>";
  const kinds = {
    sound: (name: string) => model(name, BALL),
    mesh: (name: string) => model(name, broken),
    include: (name: string) => `<include><uri>model://absent</uri><name>${name}</name></include>`,
    frame: (name: string) => model(name, BALL, '<pose relative_to="nowhere"/>'),
    nested: (name: string) => `<model name="${name}">${link(BALL)}${model("inner", broken)}</model>`,
  };
  const entry = fc.tuple(
    fc.constantFrom(...Object.keys(kinds)),
    fc.constantFrom("m", "l'été ", "x,y", "$(a)["),
  );
  checkProperty(
    fc.array(entry, { minLength: 2, maxLength: 7 }),
    (entries, reach) => {
      const content = entries.map(([kind, stem], i) => kinds[kind](stem + i)).join("");
      const flags = /pass (--ignore-model .*)$/.exec(refusalOf(content))?.[1] ?? "";
      const words = execFileSync("/bin/sh", ["-c", `printf '%s\\n' ${flags}`], { encoding: "utf8" }).split(
        "\n",
      );
      const warn = jest.fn();
      const { models } = world(content, { ignoreModels: words.filter((word, i) => i % 2 && word), warn });
      const kept = entries.flatMap(([kind, stem], i) => (["sound", "nested"].includes(kind) ? stem + i : []));
      expect(models.map(({ name, shapes }) => [name, shapes.length])).toEqual(kept.map((name) => [name, 1]));
      expect(warn).not.toHaveBeenCalled();
      reach(
        "three kinds",
        new Set(entries.map(([kind]) => kind).filter((kind) => kind !== "sound")).size >= 3,
      );
    },
    { runs: 50, reach: { "three kinds": 0.2 } },
  );
});

test("models are left out by lists and wildcards", () => {
  const content = ["tree_1", "tree_22", "street", "a.b", "axb", "car"]
    .map((name) => model(name, BALL))
    .join("");
  const warn = jest.fn();
  const { models } = world(content, { ignoreModels: ["tree*, c?r,", "a.b*,bush*"], warn });
  expect(models.map(({ name }) => name)).toEqual(["street", "axb"]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('no model "bush*"')]]);
});

describe("Fuel", () => {
  const SHED = "https://fuel.gazebosim.org/1.0/Some One/models/Garden Shed";

  test("a model that is in no cache is named once, with the command that fetches it", () => {
    const uses = ["a", "b"].map((name) => `<include><name>${name}</name><uri>${SHED}</uri></include>`);
    const lines = refusalOf(
      uses.join("\n") + model("c", `<mesh><uri>${SHED}/2/files/m.dae</uri></mesh>`),
    ).split("\n");
    expect(lines[0]).toBe("3 models cannot be loaded:");
    expect(lines[1]).toMatch(/^ {2}a, b: .*a\.world:4: .*Garden Shed was not found$/);
    expect(lines.filter((line) => line.includes("gz fuel"))).toEqual(
      [SHED, `${SHED}/2`].map((url) => `  gz fuel download -u '${url}'`),
    );
    expect(lines.at(-1)).toBe("To leave them out, pass --ignore-model a,b,c");
  });

  test("the version asked for is taken from Gazebo's cache, or else the newest", () => {
    for (const version of [2, 10, 3])
      save(
        `home/.gz/fuel/fuel.gazebosim.org/some one/models/garden shed/${version}/model.sdf`,
        cube(version),
      );
    save("home/.gz/fuel/fuel.gazebosim.org/another/models/garden shed/11/model.sdf", cube(11));
    const warn = jest.fn();
    const sides = ["", "/tip", "/3", "/4"].map((version) => sideOf(include(SHED + version), { warn }));
    expect(sides).toEqual([10, 10, 3, 10]);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/Shed\/4 is not in.*version 10 stands in/)]]);
  });

  test("a cache may be an older release's, or named by the environment or a model path", () => {
    const at = (cache: string, name: string, side: number) => {
      save(`${cache}/fuel.ignitionrobotics.org/O/models/${name}%20Hut/1/model.sdf`, cube(side));
      return include(`https://fuel.gazebosim.org/1.0/o/models/${name} hut`);
    };
    expect(sideOf(at("home/.ignition/fuel", "Old", 4))).toBe(4);
    expect(sideOf(at("given", "Given", 5), { modelPaths: [join(folder, "given")] })).toBe(5);
    process.env.GZ_FUEL_CACHE_PATH = "~/moved";
    expect(sideOf(at("home/moved", "Moved", 6))).toBe(6);
  });

  test.each([
    "model://oak_tree/meshes/m.stl",
    "https://fuel.gazebosim.org/1.0/o/models/oak tree/1/files/meshes/m.stl",
  ])("a cached model finds its mesh %s", (uri) => {
    const cached = "home/.gz/fuel/fuel.gazebosim.org/o/models/oak%20tree/1";
    save(
      `${cached}/meshes/m.stl`,
      stlAscii([
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 1],
      ]),
    );
    save(`${cached}/model.sdf`, sdf(model("oak", `<mesh><uri>${uri}</uri></mesh>`)));
    expect(extent(world(include("https://fuel.gazebosim.org/1.0/O/models/Oak Tree")))).toEqual([
      0, 0, 0, 1, 1, 1,
    ]);
  });
});

test("models are found beside a repository's worlds, and among Gazebo Classic's downloads", () => {
  save("repo/models/beside/model.sdf", cube(2));
  save("home/.gazebo/models/downloaded/model.sdf", cube(4));
  const content = worldFile(include("model://beside") + include("model://downloaded"));
  expect(load("repo/worlds/a.world", content).models.map(({ shapes }) => shapes[0].size[0])).toEqual([2, 4]);
});
