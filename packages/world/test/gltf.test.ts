import { extent, load, model, save, worldFile } from "./support/files.ts";
import { pack } from "./support/writers.ts";

// A square in x and y. Each position is followed by a number that is none.
const DATA = Buffer.concat([
  pack("Float", [0, 0, 0, 99, 1, 0, 0, 99, 0, 1, 0, 99, 1, 1, 0, 99]),
  pack("UInt16", [0, 1, 3, 0]),
]);

function gltf(uri?: string, more = {}) {
  const attributes = { POSITION: 0 };
  return JSON.stringify({
    asset: { version: "2.0" },
    extensionsUsed: ["KHR_texture_transform"],
    extensionsRequired: ["KHR_texture_transform"],
    images: [{ uri: "absent.png" }],
    scenes: [{ nodes: [0] }],
    nodes: [
      { translation: [10, 0, 0], children: [1, 2] },
      { name: "wall", mesh: 0, scale: [2, 3, 1] },
      { mesh: 1, rotation: [Math.SQRT1_2, 0, 0, Math.SQRT1_2] },
      { name: "in no scene", mesh: 0, translation: [500, 0, 0] },
    ],
    meshes: [
      {
        primitives: [
          { attributes, mode: 5 },
          { attributes, mode: 1 },
        ],
      },
      { primitives: [{ attributes, indices: 1 }] },
    ],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 4, type: "VEC3" },
      { bufferView: 1, componentType: 5123, count: 3, type: "SCALAR" },
    ],
    bufferViews: [
      { buffer: 0, byteLength: 64, byteStride: 16 },
      { buffer: 0, byteOffset: 64, byteLength: 6 },
    ],
    buffers: [{ uri, byteLength: DATA.length }],
    ...more,
  });
}

function glb(): Buffer {
  const json = Buffer.from(gltf().padEnd(4 * Math.ceil(gltf().length / 4)));
  const header = pack("UInt32", [0x46546c67, 2, 28 + json.length + DATA.length, json.length, 0x4e4f534a]);
  return Buffer.concat([header, json, pack("UInt32", [DATA.length, 0x004e4942]), DATA]);
}

const inWorld = (file: string, more = "") =>
  load("a.world", worldFile(model("m", `<mesh><uri>${file}</uri>${more}</mesh>`)));

test.each([
  ["a.glb", glb()],
  ["a.gltf", Buffer.from(`\uFEFF${gltf("the%20data.bin")}`, "utf16le")],
  ["b.gltf", gltf(`data:application/octet-stream;base64,${DATA.toString("base64")}`)],
])("%s gives its scene's triangles, in its own axes", (name, content) => {
  save("the data.bin", DATA);
  save(name, content);
  const world = inWorld(name);
  expect(extent(world)).toEqual([10, 0, 0, 12, 3, 1]);
  expect(world.models[0].shapes[0].triangles).toHaveLength(3 * 9);
  expect(world.distance([11.9, 2.9, 0.5])).toBeCloseTo(0.5);
});

test("a node is a submesh, and a file that is a world by itself is stood upright", () => {
  expect(extent(load("a.glb", glb()))).toEqual([10, -1, 0, 12, 0, 3]);
  expect(extent(inWorld("a.glb", "<submesh><name>wall</name></submesh>"))).toEqual([10, 0, 0, 12, 3, 0]);
});

test.each([
  ["a.glb", glb().subarray(0, -20), /a\.glb: cannot be read as glTF/],
  ["a.gltf", gltf("absent.bin"), /a\.gltf: cannot be read.*absent\.bin/],
  ["a.gltf", gltf("http://127.0.0.1:9/data.bin"), /a\.gltf: cannot be read.*[Nn]etwork/],
  ["a.gltf", gltf("the data.bin", { extensionsUsed: ["KHR_draco_mesh_compression"] }), /uses KHR_draco/],
])("%s is refused with its cause (%#)", (name, content, message) => {
  save("the data.bin", DATA);
  expect(() => load(name, content)).toThrow(message);
});
