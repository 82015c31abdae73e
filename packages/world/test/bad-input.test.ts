import { InputError } from "@goshawk/input";
import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { truncateSync } from "node:fs";
import { loadWorld } from "../src/index.ts";
import { BALL, folder, link, load, model, save, sdf, worldFile } from "./support/files.ts";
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

const CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0.5],
  [2, 0, 0],
  [3, 0, 1],
  [3, 1, 0],
];
const WORLD = worldFile(`<include><uri>model://ground_plane</uri><pose>0 0 -1 0 0 0</pose></include>
<frame name="f"><pose degrees="true">1 2 3 0 0 90</pose></frame>
${model("café", "<box><size>1 2 3</size></box>", '<pose relative_to="f">1 0 0 0 0 1</pose>')}
${model("p", "<polyline><point>0 0</point><point>1 0</point><point>0 1</point></polyline>")}
<road name="r"><width>2</width><point>0 0 0</point><point>1 1 0</point></road>
<population name="o">${model("t", BALL)}<box><size>1 2 3</size></box><model_count>2</model_count></population>
<state><model name="café"><scale>1 2 1</scale></model></state>`);
const TEXTS = {
  "a.world": WORLD,
  "a.dae": collada(CORNERS, {
    nodes: '<node name="é"><rotate>0 0 1 9</rotate><instance_node url="#shared"/></node>',
  }),
  "a.stl": stlAscii(CORNERS),
  "a.obj": obj(CORNERS),
  "a.pcd": pcd(CORNERS, "ascii").toString(),
  "a.ply": ply(CORNERS, "ascii", true).toString(),
};
const BINARIES: [string, Buffer][] = [
  ["a.stl", stlBinary(CORNERS)],
  [
    "a.bt",
    octomap(
      [
        [0, 0, 0],
        [5, -3, 2],
      ],
      0.1,
    ),
  ],
  ...PCD_FORMATS.slice(1).map((format): [string, Buffer] => ["a.pcd", pcd(CORNERS, format)]),
  ...PLY_FORMATS.slice(1).map((format, i): [string, Buffer] => ["a.ply", ply(CORNERS, format, i === 0)]),
];
const SAMPLES = [
  ...Object.entries(TEXTS).map(([name, text]) => [name, Buffer.from(text)] as const),
  ...BINARIES,
];

function refusal(read: () => unknown): string | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

test("WORLD-9: a damaged file of any format loads as finite geometry or is refused by name", () => {
  const words = [
    "",
    "-1",
    "0",
    "0.5",
    "NaN",
    "1e308",
    "1e999",
    "19999999",
    "4294967296",
    "<",
    "&#9999999;",
    "\n",
    "\xff\xff\xff\x7f",
    "constructor",
    "__proto__",
    "hasOwnProperty",
  ];
  const edit = fc.record({
    place: fc.noBias(fc.nat()),
    unit: fc.constantFrom(/[^]/g, /[\w.-]+/g, /-?[\d.]+/g, /.*\n/g, /<[^<>]*>|\s/g),
    replacement: fc.oneof(
      fc.constantFrom(...words),
      fc.string({ unit: "binary-ascii", maxLength: 3 }),
      fc.nat(255).map(String.fromCharCode),
    ),
  });
  checkProperty(
    fc.tuple(fc.noBias(fc.constantFrom(...SAMPLES)), fc.array(edit, { minLength: 1, maxLength: 3 })),
    ([[name, bytes], edits], reach) => {
      const damaged = edits.reduce((text, { place, unit, replacement }) => {
        const found = [...text.matchAll(unit)];
        const { 0: old, index } = found[place % found.length] ?? { 0: "", index: 0 };
        return text.slice(0, index) + replacement + text.slice(index + old.length);
      }, bytes.toString("latin1"));
      const message = refusal(() =>
        expect(load(name, Buffer.from(damaged, "latin1")).distance([1, 1, 1])).not.toBeNaN(),
      );
      if (message !== undefined) expect(message).toContain(folder);
      reach(message === undefined ? "loaded" : `refused ${name}`);
    },
    {
      runs: 3000,
      reach: { loaded: 0.05, ...Object.fromEntries(SAMPLES.map(([name]) => [`refused ${name}`, 0.02])) },
    },
  );
});

test.each(SAMPLES.filter(([name]) => name !== "a.obj"))(
  "%s is refused wherever it is cut short (%#)",
  (name, bytes) => {
    // Cutting within the last word of a text leaves a valid file.
    const end = BINARIES.some(([, binary]) => binary === bytes) ? bytes.length : bytes.length - 8;
    for (let length = 0; length < end; length += 3)
      expect(refusal(() => load(name, bytes.subarray(0, length)))).toContain(name);
  },
);

test.each(Object.entries(TEXTS))("%s is the same world however it was saved", (name, text) => {
  const { models } = load(name, text);
  const variants = [
    `\uFEFF${text}`,
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
    Buffer.from(text, "latin1"),
    Buffer.from(text, "utf16le"),
    Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  ];
  for (const variant of variants) expect(load(name, variant).models).toEqual(models);
});

test.each([
  [
    model("m", BALL, "\n<pose>0 NaN 0 0 0 0</pose>"),
    /\n {2}m: .*a\.world:5: <pose> is invalid: "NaN" is not a finite/,
  ],
  [model("m", BALL, "<pose>1,5 0 0 0 0 0</pose>"), /write decimals with a point/],
  [model("m", BALL, "<pose>1 2 3</pose>"), /<pose> needs 6 numbers but has 3/],
  [model("m", BALL, '<pose rotation_format="quat_xyzw">0 0 0 0 0 0 0</pose>'), /quaternion of zero length/],
  [model("m", BALL, '<pose relative_to="nowhere"/>'), /frame "nowhere"/],
  [model("m", BALL, '<pose relative_to="f"/>') + '<frame name="f" attached_to="m"/>', /cycle of frames/],
  [model("m", "<box><size>1 -1 1</size></box>"), /<size> must not be negative/],
  [model("my hill", "<image/>"), /<image> geometry is not supported[^]*--ignore-model 'my hill'$/],
  [
    model("m", "<mesh><uri>model://x/y.dae</uri></mesh>"),
    /x\/y.dae was not found\n.*--model-path[^]*--ignore-model m$/,
  ],
  [model("m", "<mesh><uri>a.world</uri></mesh>"), /mesh format is not supported/],
  ["<include><uri>https://fuel.example/1.0/o/models/Oak</uri></include>", /network[^]*--ignore-model Oak$/],
  ['<population name="trees"/>', /<population> has no <model>[^]*--ignore-model trees$/],
  ['<road name="r"><point>0 0 0</point></road>', /<road> needs at least 2 points[^]*--ignore-model r$/],
  ["<!-- to do\n<model/>", /a\.world:4: the comment "<!-- to do" is never closed/],
  ["<a>".repeat(300), /limit of 200 levels/],
])("a world with %s is refused", (content, message) => {
  expect(refusal(() => load("a.world", worldFile(content)))).toMatch(message);
});

const edited = (text: string | Buffer, from: string | RegExp, to: string) =>
  text.toString().replace(from, to);

test.each([
  ["a.world", "", /empty/],
  ["a.world", WORLD.slice(0, 200), /a\.world:6: the file is truncated: <world> of line 3/],
  [
    "a.world",
    '<!DOCTYPE s [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><sdf>&b;</sdf>',
    /entity declarations are refused/,
  ],
  ["a.world", "<robot/>", /not the root of an SDF file/],
  ["a.ot", "", /not a supported kind of world/],
  [
    "a.dae",
    collada(CORNERS, { nodes: '<node id="n"><instance_node url="#n"/></node>' }),
    /instance of itself/,
  ],
  ["a.dae", edited(collada(CORNERS), "0 5</p>", "0 6</p>"), /not among the 6 given/],
  [
    "a.stl",
    stlBinary([
      [0, 0, 0],
      [1, 0, 0],
      [NaN, 0, 0],
    ]),
    /triangle 1 has the coordinate NaN/,
  ],
  ["a.obj", "v 0 0 0\nv 1 nan 0\n", /a\.obj:2: "nan"/],
  ["a.obj", "v 0 0 0\n", /holds no triangles/],
  [
    "a.ply",
    ply(
      [
        [0, 0, 0],
        [1, 0, 0],
        [NaN, 0, 0],
      ],
      "ascii",
      true,
    ),
    /face 1 has a vertex that is NaN/,
  ],
  ["a.ply", edited(TEXTS["a.ply"], "vertex 6", "vertex 99999999999"), /limit of 20,000,000 points/],
  ["a.pcd", edited(TEXTS["a.pcd"], "POINTS 6", "POINTS 99999999999"), /limit of 20,000,000 points/],
  ["a.pcd", edited(TEXTS["a.pcd"], "POINTS 6", "POINTS 5"), /a\.pcd:17: there are more points/],
  ["a.pcd", pcd([[NaN, 0, 0]], "binary"), /only NaN/],
  [
    "a.pcd",
    pcd(
      [
        [0, 0, 0],
        [1e30, 0, 0],
      ],
      "binary",
    ),
    /point 2 has the coordinate 1e\+30/,
  ],
  ["a.bt", "# Octomap OcTree binary file\nsize 0\nres 0.1\ndata\n", /no occupied voxel/],
])("%s is refused with its cause (%#)", (name, content, message) => {
  expect(refusal(() => load(name, content))).toMatch(message);
});

test("a folder that holds no model is refused", () => {
  expect(refusal(() => loadWorld(folder))).toMatch(/is a folder, and holds no model.sdf/);
});

test("an include cycle is named", () => {
  save("hen/model.sdf", sdf('<model name="hen"><include><uri>model://egg</uri></include></model>'));
  save("egg/model.sdf", sdf('<model name="egg"><include><uri>model://hen</uri></include></model>'));
  const message = refusal(() => load("a.world", worldFile("<include><uri>model://hen</uri></include>")));
  expect(message).toMatch(/include cycle: .*hen.model.sdf -> .*egg.model.sdf -> .*hen.model.sdf/);
});

test("includes and mesh instances that multiply are refused", () => {
  const levels = Array.from({ length: 10 }, (_, level) => level);
  for (const level of levels) {
    const inner =
      level === 9 ? link(BALL) : `<include><uri>model://fan${level + 1}</uri></include>`.repeat(10);
    save(`fan${level}/model.sdf`, sdf(`<model name="m">${inner}</model>`));
  }
  expect(refusal(() => load("a.world", worldFile("<include><uri>model://fan0</uri></include>")))).toMatch(
    /limit of 500,000/,
  );
  const nodes = levels.map(
    (level) => `<node id="n${level}">${`<instance_node url="#n${level + 1}"/>`.repeat(10)}</node>`,
  );
  expect(
    refusal(() => load("a.dae", collada(CORNERS, { nodes: `${nodes.join("")}<node id="n10"/>` }))),
  ).toMatch(/limit of 500,000/);
});

test("a file past the size limit is refused unread", () => {
  const path = save("huge.stl", "");
  truncateSync(path, 2 ** 30);
  expect(refusal(() => loadWorld(path))).toMatch(/huge.stl: is larger than the limit of 500 MiB/);
});
