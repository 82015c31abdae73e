import type { GLTF, mat4 } from "@gltf-transform/core";
import { decodeText, readBytes } from "@goshawk/input";
import { spawnSync } from "node:child_process";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize } from "node:v8";
import { MAX_DATA_BYTES, MAX_PARTS, overLimit } from "../limits.ts";
import { failAt, type Fail } from "./text.ts";
import { transformPoints, TriangleList } from "./triangles.ts";

const TIME_LIMIT_MS = 60_000;
const [TRIANGLES, STRIP, FAN] = [4, 5, 6];

/** A primitive where a node of the scene places it. */
interface Primitive {
  /** Of its mesh, its node and the nodes above that. */
  readonly names: readonly string[];
  /** Column by column. */
  readonly matrix: mat4;
  readonly mode: GLTF.MeshPrimitiveMode;
  readonly points: Float64Array;
  readonly indices: ArrayLike<number> | undefined;
}

// glTF-Transform reads only asynchronously, and loadWorld is synchronous, so it runs in a process of its own.
// It takes the file on its input, and answers with a list of primitives or with what is wrong.
const READER = `
import { readFileSync } from "node:fs";
import { serialize } from "node:v8";
import { Logger, NodeIO } from "@gltf-transform/core";

async function read(file) {
  const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).setStrictResources(false);
  await io.init();
  const readOther = io.readURI.bind(io);
  io.readURI = (uri, type) => (uri === file ? new Uint8Array(readFileSync(0)) : readOther(uri, type));
  const { json, resources } = await io.readAsJSON(file);
  json.extensionsRequired = json.extensionsUsed?.filter((name) => /draco|meshopt|instancing/.test(name));
  const root = (await io.readJSON({ json, resources })).getRoot();
  const decoded = new Map();
  const pointsOf = (accessor) => {
    if (decoded.has(accessor)) return decoded.get(accessor);
    const points = new Float64Array(3 * accessor.getCount());
    for (let i = 0; i < accessor.getCount(); i++) points.set(accessor.getElement(i, []), 3 * i);
    decoded.set(accessor, points);
    return points;
  };
  const primitivesOf = (node, above) => {
    const [mesh, names] = [node.getMesh(), [...above, node.getName()]];
    const own = (mesh?.listPrimitives() ?? []).filter((primitive) => primitive.getAttribute("POSITION"));
    return own
      .map((primitive) => ({
        names: [...names, mesh.getName()],
        matrix: node.getWorldMatrix(),
        mode: primitive.getMode(),
        points: pointsOf(primitive.getAttribute("POSITION")),
        indices: primitive.getIndices()?.getArray(),
      }))
      .concat(node.listChildren().flatMap((child) => primitivesOf(child, names)));
  };
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  return scene?.listChildren().flatMap((node) => primitivesOf(node, [])) ?? [];
}
process.stdout.write(serialize(await read(process.argv[1]).catch((error) => error.message)));
`;

/** The triangles of a .gltf or .glb file's scene, or of its nodes and meshes named `submesh`, in the file's own axes. */
export function readGltf(file: string, submesh?: string): number[] {
  const fail = failAt(file);
  const triangles = new TriangleList();
  for (const { names, matrix, mode, points, indices } of readPrimitives(file, fail)) {
    if (submesh !== undefined && !names.includes(submesh)) continue;
    const toScene = [0, 1, 2].flatMap((row) => [0, 4, 8, 12].map((column) => matrix[column + row]));
    const placed = transformPoints(points, toScene);
    for (const face of facesOf(mode, indices?.length ?? points.length / 3)) {
      const corners = face.map((corner) => indices?.[corner] ?? corner);
      triangles.addFan(placed, corners, (cause) => fail(`a face ${cause}`));
    }
  }
  return triangles.coordinates;
}

function readPrimitives(file: string, fail: Fail): readonly Primitive[] {
  const bytes = readBytes(file, MAX_DATA_BYTES);
  const isBinary = Buffer.from(bytes.subarray(0, 4)).toString() === "glTF";
  const { stdout, stderr, status, error } = spawnSync(
    process.execPath,
    ["--input-type=module", "--eval", READER, resolve(file)],
    {
      cwd: dirname(fileURLToPath(import.meta.url)),
      input: isBinary ? bytes : decodeText(bytes),
      maxBuffer: MAX_DATA_BYTES,
      timeout: TIME_LIMIT_MS,
    },
  );
  const { code } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === "ENOBUFS") fail(overLimit(MAX_PARTS, "triangles"));
  const answer =
    status === 0
      ? (deserialize(stdout) as Primitive[] | string)
      : (error?.message ?? stderr.toString().slice(0, 300));
  if (typeof answer !== "string") return answer;
  const extension = /^Missing required extension, "(\w+)"/.exec(answer)?.[1];
  return fail(
    extension === undefined
      ? `cannot be read as glTF 2.0 (${answer})`
      : `uses ${extension}, which is not supported; export it without that`,
  );
}

/** Points and lines have none. */
function* facesOf(mode: Primitive["mode"], corners: number): Generator<number[]> {
  if (![TRIANGLES, STRIP, FAN].includes(mode)) return;
  for (let last = 2; last < corners; last += mode === TRIANGLES ? 3 : 1) {
    if (mode === STRIP && last % 2 === 1) yield [last - 1, last - 2, last];
    else yield [mode === FAN ? 0 : last - 2, last - 1, last];
  }
}
