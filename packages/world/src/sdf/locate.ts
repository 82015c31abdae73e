import { expandHome, shellWord } from "@goshawk/input";
import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import type { XmlElement } from "../formats/xml.ts";
import { overLimit } from "../limits.ts";
import { cachedVersions, parseFuelAddress, percentDecoded, type FuelAddress } from "./fuel.ts";
import { MissingFile } from "./load-failures.ts";
import type { SearchPath } from "./search-path.ts";

const MAX_URI_LENGTH = 4096;

/** Finds what a `<uri>` names, on this computer only. */
export class Locator {
  constructor(
    private readonly searchPath: SearchPath,
    private readonly warn: (message: string) => void,
  ) {}

  find(uri: XmlElement): string | undefined {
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
    for (const address of addresses) {
      const fuel = parseFuelAddress(address);
      const here = dirname(uri.file);
      const found = fuel ? this.findFromFuel(fuel, here) : this.candidates(address, here).find(existsSync);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  failToFind(uri: XmlElement): never {
    const address = uri.text.trim();
    const { folders, fuelCaches } = this.searchPath;
    const fuel = parseFuelAddress(address);
    const advice = [
      `Give the folder that holds a model with --model-path DIR. Looked in ${folders.join(", ")}`,
    ];
    if (fuel !== undefined) {
      advice.unshift(
        `Nothing is fetched from the network. To fill Gazebo's cache (looked in ${fuelCaches.join(", ")}), run:`,
        `  gz fuel download -u ${shellWord(fuel.url)}`,
      );
    }
    throw new MissingFile(uri, address, advice);
  }

  /** A copy that the user has put in a model path comes before Gazebo's. */
  private findFromFuel(address: FuelAddress, here: string): string | undefined {
    const { url, name, version, file } = address;
    const copy = [name, folderStyle(name)]
      .flatMap((folder) => this.candidates(`model://${folder}/${file}`, here))
      .find(existsSync);
    if (copy !== undefined) return copy;
    const cached = cachedVersions(address, this.searchPath.fuelCaches).find((folder) =>
      existsSync(join(folder, file)),
    );
    if (cached === undefined) return undefined;
    if (version !== undefined && basename(cached) !== version)
      this.warn(`${url} is not in Gazebo's cache; version ${basename(cached)} stands in for it`);
    return join(cached, file);
  }

  private candidates(address: string, here: string): string[] {
    const { folders } = this.searchPath;
    const within = (places: readonly string[], path: string): string[] =>
      places.map((folder) => join(folder, path));
    const path = expandHome(address.replace(/^(model|package|file):\/\//, "").replaceAll("\\", "/"));
    if (!/^(model|package):/.test(address)) {
      // What is left of model://NAME/FILE in some models stands for a file of their own.
      if (address.startsWith("//")) return [path, join(here, path)];
      if (!isAbsolute(path)) return within([here, ...folders], path);
      // A world saved on another computer ends its paths in MODEL/meshes/FILE.
      return [path, ...within(folders, /[^/]+\/meshes\/.*/.exec(path)?.[0] ?? path)];
    }
    // A model that is loaded by its path, or from NAME/VERSION in a cache, still finds its own files.
    const [model, ...rest] = path.split("/");
    const folder = resolve(here);
    const own = [folder, ...(/^\d+$/.test(basename(folder)) ? [dirname(folder)] : [])];
    const isOwn = own.some((name) => folderStyle(percentDecoded(basename(name))) === folderStyle(model));
    return [...within(folders, path), ...(isOwn ? [join(here, ...rest)] : [])];
  }
}

/** What a model is called until its file has been read. */
export function modelNameOf(uri: XmlElement): string {
  const address = percentDecoded(uri.text.trim().slice(0, MAX_URI_LENGTH));
  return parseFuelAddress(address)?.name ?? basename(address);
}

export function folderStyle(name: string): string {
  return name.toLowerCase().replaceAll(" ", "_");
}
