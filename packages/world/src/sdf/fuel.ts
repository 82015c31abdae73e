import { readdirSync } from "node:fs";
import { basename, join } from "node:path";

const ADDRESS =
  /^(https?:\/\/([^/]+)\/(?:[^/]+\/)*?([^/]+)\/(models|worlds)\/([^/]+)(?:\/(?:(\d+)|tip))?)(?:\/files\/(.*))?\/?$/;
/** One server under its present and its former name. */
const PUBLIC_HOSTS = ["fuel.gazebosim.org", "fuel.ignitionrobotics.org"];

/** A model or world on a Fuel server, or one of its files. */
export interface FuelAddress {
  /** Without the file. */
  readonly url: string;
  readonly host: string;
  readonly owner: string;
  readonly collection: string;
  readonly name: string;
  /** Undefined for the newest. */
  readonly version: string | undefined;
  readonly file: string;
}

export function parseFuelAddress(address: string): FuelAddress | undefined {
  const match = ADDRESS.exec(address);
  if (match === null) return undefined;
  const [, url, host, owner, collection, name, version, file = ""] = match;
  return { url, host, owner, collection, name, version, file };
}

/** Its folders in caches that are laid out as HOST/OWNER/models/NAME/VERSION: the version asked for, then the newest. */
export function cachedVersions(address: FuelAddress, caches: readonly string[]): string[] {
  const { host, owner, collection, name, version } = address;
  const hosts = new Set([host, ...(PUBLIC_HOSTS.includes(host) ? PUBLIC_HOSTS : [])]);
  const rank = (folder: string): number =>
    basename(folder) === version ? Number.MAX_SAFE_INTEGER : Number(basename(folder));
  return [...hosts]
    .flatMap((server) => [server, owner, collection, name].reduce(childrenNamed, caches))
    .flatMap((model) => entriesOf(model).flatMap((entry) => (/^\d+$/.test(entry) ? join(model, entry) : [])))
    .sort((a, b) => rank(b) - rank(a));
}

/** Releases of Gazebo differ in whether they lower the case and encode a space. */
function childrenNamed(folders: readonly string[], name: string): readonly string[] {
  const plain = (text: string): string => percentDecoded(text).toLowerCase();
  return folders.flatMap((folder) =>
    entriesOf(folder).flatMap((entry) => (plain(entry) === plain(name) ? join(folder, entry) : [])),
  );
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

export function percentDecoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}
