import { readBytes, readText } from "@goshawk/input";
import { extname } from "node:path";
import { MAX_DATA_BYTES, MAX_XML_BYTES } from "../limits.ts";
import { parseCollada } from "./collada.ts";
import { readGltf } from "./gltf.ts";
import { parseObj } from "./obj.ts";
import { parsePly } from "./ply.ts";
import { parseStl } from "./stl.ts";
import { failAt, quote } from "./text.ts";

type MeshReader = (file: string, submesh: string | undefined) => ArrayLike<number>;

const readStl: MeshReader = (file) => parseStl(readBytes(file, MAX_DATA_BYTES), file);
const READERS = new Map<string, MeshReader>([
  [".dae", (file, submesh) => parseCollada(readText(file, MAX_XML_BYTES), file, submesh)],
  [".glb", readGltf],
  [".gltf", readGltf],
  [".obj", (file, submesh) => parseObj(readText(file, MAX_DATA_BYTES), file, submesh)],
  [".ply", (file) => parsePly(readBytes(file, MAX_DATA_BYTES), file).triangles],
  [".stl", readStl],
  [".stla", readStl],
  [".stlb", readStl],
]);

export function isMeshFile(file: string): boolean {
  return READERS.has(extname(file).toLowerCase());
}

/** Nine numbers for each triangle of the file, or of its part named `submesh`. */
export function readMesh(file: string, submesh?: string): ArrayLike<number> {
  const fail = failAt(file);
  const read =
    READERS.get(extname(file).toLowerCase()) ??
    fail("this mesh format is not supported; convert it to COLLADA, glTF, STL or OBJ");
  const triangles = read(file, submesh);
  if (triangles.length > 0) return triangles;
  return fail(submesh === undefined ? "holds no triangles" : `holds no submesh named ${quote(submesh)}`);
}
