import { InputError, isFolder, readText } from "@goshawk/input";
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { parse } from "yaml";
import { z } from "zod";
import { causeOf } from "../wire.ts";

/** The files of a recording. */
export interface Parts {
  /** In the order in which they were written. */
  readonly files: readonly string[];
  /** Whether this is a later file of a split bag, given alone. */
  readonly isLaterPart: boolean;
  /** That bag's first file, if it is at hand: only it has what was published once, such as /tf_static. */
  readonly firstPart?: string;
}

const METADATA = "metadata.yaml";
const MOST_METADATA_BYTES = 2 ** 24;
const STORAGE = /\.(mcap|db3|bag)(\.zstd)?$/i;
const NUMBERED = /^(.*)_(\d+)(\.(?:mcap|db3|bag))(?:\.zstd)?$/i;

const metadataSchema = z.object({
  rosbag2_bagfile_information: z.object({ relative_file_paths: z.array(z.string()).min(1) }),
});

/** `path` is one file, or the folder that `ros2 bag record` leaves, or its metadata. */
export function findParts(path: string, onProblem: (problem: string) => void): Parts {
  if (/\.ya?ml$/i.test(path)) return { files: listedIn(path, onProblem), isLaterPart: false };
  if (isFolder(path)) return { files: filesIn(path, onProblem), isLaterPart: false };
  const [, stem, number = "0", extension] = NUMBERED.exec(path) ?? [];
  if (Number(number) === 0) return { files: [path], isLaterPart: false };
  return { files: [path], isLaterPart: true, firstPart: present(`${stem}_0${extension}`) };
}

function filesIn(folder: string, onProblem: (problem: string) => void): string[] {
  const metadata = join(folder, METADATA);
  let fault = `it has no ${METADATA}`;
  try {
    if (existsSync(metadata)) return listedIn(metadata, onProblem);
  } catch (error) {
    fault = causeOf(error);
  }
  // The metadata is written last, so a recorder that lost power leaves none.
  const names = namesIn(folder).filter((name) => STORAGE.test(name));
  const plain = [...new Set(names.map((name) => name.replace(/\.zstd$/i, "")))];
  if (plain.length === 0)
    throw new InputError(`${folder}: no .mcap, .db3 or .bag file is in it, and ${fault}`);
  if (new Set(plain.map((name) => NUMBERED.exec(name)?.[1] ?? name)).size > 1)
    throw new InputError(`${folder} holds several recordings; choose one: ${names.join(", ")}`);
  if (existsSync(metadata)) onProblem(`${fault}; the folder's files are read in the order of their numbers`);
  return plain
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
    .flatMap((name) => present(join(folder, name)) ?? []);
}

function namesIn(folder: string): string[] {
  try {
    // macOS leaves a hidden twin of each file on a memory card.
    return readdirSync(folder).filter((name) => !name.startsWith("."));
  } catch (error) {
    throw new InputError(`${folder}: ${causeOf(error)}`);
  }
}

function listedIn(metadata: string, onProblem: (problem: string) => void): string[] {
  const text = readText(metadata, MOST_METADATA_BYTES);
  let names: string[];
  try {
    const document: unknown = parse(text, { logLevel: "error" });
    names = metadataSchema.parse(document).rosbag2_bagfile_information.relative_file_paths;
  } catch {
    throw new InputError(`${metadata} is not a ROS 2 bag's metadata: it lists no relative_file_paths`);
  }
  // Up to version 3 each path begins with the folder's name, which may have changed since.
  const found = names.map((name) => present(join(dirname(metadata), basename(name.replaceAll("\\", "/")))));
  const missing = `${metadata} lists files that are missing: ${names.filter((_, at) => !found[at]).join(", ")}`;
  const files = found.filter((file) => file !== undefined);
  if (files.length === 0) throw new InputError(missing);
  if (files.length < names.length) onProblem(missing);
  return files;
}

/** The file, whether or not it has been compressed or unpacked since. */
function present(path: string): string | undefined {
  const plain = path.replace(/\.zstd$/i, "");
  return [plain, `${plain}.zstd`].find((candidate) => existsSync(candidate));
}
