import { InputError, isFolder, readBytes } from "@goshawk/input";
import { basename, extname } from "node:path";
import { z } from "zod";
import { voxelise } from "./formats/cloud.ts";
import { isMeshFile, readMesh } from "./formats/mesh.ts";
import { parseOctomap } from "./formats/octomap.ts";
import { parsePcd } from "./formats/pcd.ts";
import { parsePly } from "./formats/ply.ts";
import { failAt } from "./formats/text.ts";
import { transformPoints, type Affine } from "./formats/triangles.ts";
import { MAX_DATA_BYTES } from "./limits.ts";
import { IgnoreList } from "./sdf/ignore-list.ts";
import { readSdf } from "./sdf/read-sdf.ts";
import { Resources } from "./sdf/resources.ts";
import { searchPathOf } from "./sdf/search-path.ts";
import type { Model, Shape } from "./shapes.ts";
import { World } from "./world.ts";

const OTHER_MAP_FORMATS = [".ot", ".bag", ".mcap", ".las", ".laz", ".e57", ".xyz", ".fbx", ".gz", ".zip"];
const Y_UP_TO_Z_UP: Affine = [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0];

const names = z.array(z.string()).readonly().default([]);
const optionsSchema = z.strictObject({
  /** Folders in which `model://` is looked up, before those of the environment. */
  modelPaths: names,
  /** Models to leave out; a nested one as `outer::inner` or by its own name. Lists and wildcards count. */
  ignoreModels: names,
  /** The side, in metres, of the cubes that a point cloud is made of. */
  pointSize: z.number().min(0.005).max(10).default(0.1),
  /** Hears of what is odd but no error. */
  warn: z.custom<(message: string) => void>((value) => typeof value === "function").optional(),
});

export type LoadOptions = z.input<typeof optionsSchema>;
type Options = z.output<typeof optionsSchema>;

/** Reads a Gazebo world or model, a mesh, a point cloud or an OctoMap, chosen by the file's extension. */
export function loadWorld(path: string, options: LoadOptions = {}): World {
  const parsed = optionsSchema.safeParse(options);
  if (!parsed.success) throw new InputError(`invalid options for ${path}:\n${z.prettifyError(parsed.error)}`);
  const shape = isFolder(path) ? undefined : readSingleShape(path, parsed.data);
  const models = shape
    ? [{ name: basename(path, extname(path)), shapes: [shape] }]
    : readModels(path, parsed.data);
  try {
    return new World(models);
  } catch (error) {
    if (error instanceof InputError) failAt(path)(error.message);
    throw error;
  }
}

/** Undefined for a file that is left to the SDF reader. */
function readSingleShape(path: string, options: Options): Shape | undefined {
  const extension = extname(path).toLowerCase();
  if (OTHER_MAP_FORMATS.includes(extension)) {
    failAt(path)(
      `${extension} is not a supported kind of world; use .world, .sdf, .dae, .glb, .gltf, .stl, .obj, .pcd, .ply or .bt`,
    );
  }
  if (extension === ".bt") return parseOctomap(readBytes(path, MAX_DATA_BYTES), path);
  if (extension === ".pcd") return cloudOf(parsePcd(readBytes(path, MAX_DATA_BYTES), path), path, options);
  if (extension === ".ply") {
    const { points, triangles } = parsePly(readBytes(path, MAX_DATA_BYTES), path);
    return triangles.length > 0 ? meshOf(triangles) : cloudOf(points, path, options);
  }
  if (extension === ".glb" || extension === ".gltf")
    return meshOf(transformPoints(readMesh(path), Y_UP_TO_Z_UP));
  return isMeshFile(path) ? meshOf(readMesh(path)) : undefined;
}

function meshOf(triangles: ArrayLike<number>): Shape {
  return { kind: "mesh", triangles: Float64Array.from(triangles) };
}

function cloudOf(points: Float64Array, path: string, { pointSize, warn }: Options): Shape {
  const { voxels, invalid } = voxelise(points, pointSize, path);
  if (invalid > 0)
    warn?.(`${path}: ${invalid} of ${points.length / 3} points are NaN or infinite, and are left out`);
  return voxels;
}

function readModels(path: string, { modelPaths, ignoreModels, warn }: Options): Model[] {
  const said = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!said.has(message)) warn?.(message);
    said.add(message);
  };
  const ignored = new IgnoreList(ignoreModels);
  const models = readSdf(path, new Resources(searchPathOf(path, modelPaths, warnOnce), warnOnce), ignored);
  for (const complaint of ignored.unmatched()) warnOnce(`${path} ${complaint}`);
  return models;
}
