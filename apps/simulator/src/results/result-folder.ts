import { InputError, makeFolder, writing } from "@goshawk/input";
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";
import { z } from "zod";

const SUMMARY = "summary.json";
const DRAFT = /^\.goshawk-draft-(\d+)-/;

const manifestSchema = z.object({ files: z.array(z.string()) });

/**
 * Collects a result in a hidden folder and then moves it into place, so that a flight that fails or is killed
 * leaves the earlier result as it was. A folder that has a summary.json holds one whole result.
 */
export class ResultFolder {
  /** Where to write the result's files. */
  readonly draft: string;

  constructor(readonly path: string) {
    this.draft = writing(path, () => {
      makeFolder(path);
      removeOrphanedDrafts(path);
      return mkdtempSync(join(path, `.goshawk-draft-${process.pid}-`));
    });
  }

  /** Adds a file whose name a user might have chosen too. Refuses to replace one that is not ours. */
  add(name: string, text: string): void {
    const target = join(this.path, name);
    writing(target, () => {
      if (
        existsSync(target) &&
        !this.earlierFiles().includes(name) &&
        readFileSync(target, "utf8") !== text
      ) {
        throw new InputError(
          `${target} is not from an earlier flight and would be replaced; choose another --out`,
        );
      }
      writeFileSync(join(this.draft, name), text);
    });
  }

  /** Replaces the earlier result. Its files that this one lacks are removed, unless they are among `inputs`. */
  publish(summary: object, inputs: readonly string[] = []): void {
    writing(this.path, () => {
      const files = readdirSync(this.draft).sort();
      writeFileSync(join(this.draft, SUMMARY), `${JSON.stringify({ ...summary, files }, null, 2)}\n`);
      [...files, SUMMARY].forEach((name) => refuseFolder(join(this.path, name)));
      const kept = inputs.map((input) => resolve(input));
      const stale = this.earlierFiles().filter(
        (name) => !files.includes(name) && !kept.includes(resolve(this.path, name)),
      );
      for (const name of [SUMMARY, ...stale]) rmSync(join(this.path, name), { force: true });
      for (const name of [...files, SUMMARY]) renameSync(join(this.draft, name), join(this.path, name));
    });
    this.discard();
  }

  discard(): void {
    rmSync(this.draft, { recursive: true, force: true });
  }

  private earlierFiles(): string[] {
    try {
      const { files } = manifestSchema.parse(JSON.parse(readFileSync(join(this.path, SUMMARY), "utf8")));
      return files.filter((name) => name === basename(name) && isFile(join(this.path, name)));
    } catch {
      return [];
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

function refuseFolder(path: string): void {
  if (existsSync(path) && !isFile(path))
    throw new InputError(`${path}: cannot be written (it is not a file)`);
}

function removeOrphanedDrafts(path: string): void {
  for (const name of readdirSync(path)) {
    const owner = DRAFT.exec(name)?.[1];
    if (owner !== undefined && !isRunning(Number(owner)))
      rmSync(join(path, name), { recursive: true, force: true });
  }
}
