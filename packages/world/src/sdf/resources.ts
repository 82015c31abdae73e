import { isFolder, readText } from "@goshawk/input";
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { readMesh } from "../formats/mesh.ts";
import { failAt } from "../formats/text.ts";
import { parseXml, type XmlElement } from "../formats/xml.ts";
import { MAX_XML_BYTES, overLimit } from "../limits.ts";

const MAX_URI_LENGTH = 4096;
const FUEL_ADDRESS = /^https?:\/\/.*?\/models\/([^/]+)(?:\/(?:\d+|tip))?(?:\/files\/(.*))?\/?$/;
const BUILT_IN: ReadonlyMap<string, string> = new Map([
  ["sun", '<light name="sun"/>'],
  [
    "ground_plane",
    '<model name="ground_plane"><link name="link"><collision><geometry><plane/></geometry></collision></link></model>',
  ],
]);

/** Finds the files that a world refers to, on this computer only, and reads each once. */
export class Resources {
  private readonly documents = new Map<string, XmlElement>();
  private readonly included = new Map<XmlElement, XmlElement>();
  private readonly meshes = new Map<string, ArrayLike<number>>();

  constructor(private readonly folders: readonly string[]) {}

  /** The root element of what the `<uri>` of an `<include>` names. */
  include(uri: XmlElement): XmlElement {
    const root = this.included.get(uri) ?? this.readIncluded(uri);
    this.included.set(uri, root);
    return root;
  }

  mesh(uri: XmlElement, submesh: string | undefined): ArrayLike<number> {
    const key = JSON.stringify([uri.file, uri.text, submesh]);
    const triangles = this.meshes.get(key) ?? readMesh(this.find(uri) ?? this.failToFind(uri), submesh);
    this.meshes.set(key, triangles);
    return triangles;
  }

  /** The root element of a file, or of the SDF file of a model's folder. */
  document(path: string): XmlElement {
    const file = isFolder(path) ? this.modelFile(path) : path;
    const key = existsSync(file) ? realpathSync(file) : file;
    const root = this.documents.get(key) ?? parseXml(readText(file, MAX_XML_BYTES), file);
    this.documents.set(key, root);
    return root;
  }

  private readIncluded(uri: XmlElement): XmlElement {
    const path = this.find(uri);
    if (path !== undefined) return this.document(path);
    const builtIn = BUILT_IN.get(folderStyle(modelNameOf(uri))) ?? this.failToFind(uri);
    return parseXml(`<sdf>${builtIn}</sdf>`, uri.text.trim());
  }

  /** The file of the newest SDF version that model.config lists and the folder holds. */
  private modelFile(folder: string): string {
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

  private find(uri: XmlElement): string | undefined {
    const written = uri.text.trim();
    if (written === "") uri.fail("is empty");
    if (written.length > MAX_URI_LENGTH) uri.fail(overLimit(MAX_URI_LENGTH, "characters"));
    // macOS stores an accent apart from its letter, and other systems the two as one.
    const addresses = new Set([
      written,
      percentDecoded(written),
      written.normalize("NFC"),
      written.normalize("NFD"),
    ]);
    const candidates = [...addresses].flatMap((address) => this.candidates(address, dirname(uri.file)));
    return candidates.find((path) => existsSync(path));
  }

  private candidates(address: string, here: string): string[] {
    const within = (folders: readonly string[], path: string): string[] =>
      folders.map((folder) => join(folder, path));
    const fuel = FUEL_ADDRESS.exec(address);
    if (fuel !== null) {
      const [, name, file = ""] = fuel;
      return [name, folderStyle(name)].flatMap((folder) =>
        this.candidates(`model://${folder}/${file}`, here),
      );
    }
    const path = address.replace(/^(model|package|file):\/\//, "").replaceAll("\\", "/");
    if (!/^(model|package):/.test(address)) {
      if (!isAbsolute(path)) return within([here, ...this.folders], path);
      // A world saved on another computer ends its paths in MODEL/meshes/FILE.
      return [path, ...within(this.folders, /[^/]+\/meshes\/.*/.exec(path)?.[0] ?? path)];
    }
    // A model that is loaded by its path still finds its own files.
    const isOwn = basename(resolve(here)) === path.split("/")[0];
    return within(isOwn ? [...this.folders, join(here, "..")] : this.folders, path);
  }

  private failToFind(uri: XmlElement): never {
    const address = uri.text.trim();
    const offline = /^https?:/.test(address) ? " Nothing is fetched from the network." : "";
    return uri.fail(
      `${address} was not found in ${this.folders.join(", ")}.${offline} Give the folder that holds its model with --model-path DIR`,
    );
  }
}

/** What a model is called until its file has been read. */
export function modelNameOf(uri: XmlElement): string {
  const address = percentDecoded(uri.text.trim().slice(0, MAX_URI_LENGTH));
  return FUEL_ADDRESS.exec(address)?.[1] ?? basename(address);
}

function folderStyle(name: string): string {
  return name.toLowerCase().replaceAll(" ", "_");
}

function percentDecoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}
