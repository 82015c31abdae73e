import { InputError, isFolder, readText } from "@goshawk/input";
import { existsSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { readHeightImage, type HeightGrid } from "../formats/height-image.ts";
import { readMesh } from "../formats/mesh.ts";
import { failAt } from "../formats/text.ts";
import { parseXml, type XmlElement } from "../formats/xml.ts";
import { MAX_XML_BYTES } from "../limits.ts";
import { folderStyle, Locator, modelNameOf } from "./locate.ts";
import type { SearchPath } from "./search-path.ts";

const BUILT_IN: ReadonlyMap<string, string> = new Map([
  ["sun", '<light name="sun"/>'],
  [
    "ground_plane",
    '<model name="ground_plane"><link name="link"><collision><geometry><plane/></geometry></collision></link></model>',
  ],
]);

type Cache<T> = Map<string, T | InputError>;

/** The files that a world refers to. Each is read once, however often it is used and whether or not it is sound. */
export class Resources {
  private readonly locator: Locator;
  private readonly documents: Cache<XmlElement> = new Map();
  private readonly included: Cache<XmlElement> = new Map();
  private readonly meshes: Cache<ArrayLike<number>> = new Map();
  private readonly heightGrids: Cache<HeightGrid> = new Map();

  constructor(
    searchPath: SearchPath,
    readonly warn: (message: string) => void,
  ) {
    this.locator = new Locator(searchPath, warn);
  }

  /** The root element of what the `<uri>` of an `<include>` names. */
  include(uri: XmlElement): XmlElement {
    return once(this.included, [uri.file, uri.text], () => {
      const path = this.locator.find(uri);
      if (path !== undefined) return this.document(path);
      const builtIn = BUILT_IN.get(folderStyle(modelNameOf(uri))) ?? this.locator.failToFind(uri);
      return parseXml(`<sdf>${builtIn}</sdf>`, uri.text.trim());
    });
  }

  mesh(uri: XmlElement, submesh: string | undefined): ArrayLike<number> {
    return once(this.meshes, [uri.file, uri.text, submesh], () => readMesh(this.pathOf(uri), submesh));
  }

  heightGrid(uri: XmlElement): HeightGrid {
    return once(this.heightGrids, [uri.file, uri.text], () => readHeightImage(this.pathOf(uri)));
  }

  /** The root element of a file, or of the SDF file of a model's folder. */
  document(path: string): XmlElement {
    const file = isFolder(path) ? modelFile(path) : path;
    const key = existsSync(file) ? realpathSync(file) : file;
    return once(this.documents, [key], () => parseXml(readText(file, MAX_XML_BYTES), file));
  }

  private pathOf(uri: XmlElement): string {
    return this.locator.find(uri) ?? this.locator.failToFind(uri);
  }
}

function once<T>(cache: Cache<T>, parts: readonly unknown[], read: () => T): T {
  const key = JSON.stringify(parts);
  try {
    const known = cache.get(key) ?? read();
    if (known instanceof InputError) throw known;
    cache.set(key, known);
    return known;
  } catch (error) {
    if (error instanceof InputError) cache.set(key, error);
    throw error;
  }
}

/** The file of the newest SDF version that model.config lists and the folder holds. */
function modelFile(folder: string): string {
  const config = join(folder, "model.config");
  const listed = (existsSync(config) ? parseXml(readText(config, MAX_XML_BYTES), config).all("sdf") : [])
    .filter(({ text }) => text.trim() !== "")
    .sort((a, b) =>
      (b.attributes.version ?? "").localeCompare(a.attributes.version ?? "", "en", { numeric: true }),
    )
    .map(({ text }) => join(folder, text.trim()));
  const files = listed.length > 0 ? listed : [join(folder, "model.sdf")];
  const found = files.find((file) => existsSync(file));
  return found ?? failAt(folder)(`is a folder, and holds no ${basename(files[0])} to make it a model`);
}
