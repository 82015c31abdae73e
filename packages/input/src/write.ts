import { renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { threadId } from "node:worker_threads";
import { makeFolder } from "./folders.ts";
import { InputError } from "./input-error.ts";

const CAUSES: Readonly<Record<string, string>> = {
  EEXIST: "a file is in the way of the folder",
  ENOTDIR: "a file is in the way of the folder",
  EISDIR: "it is a folder",
  EACCES: "no permission",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

/** A reader sees the whole file, old or new. Missing folders are made. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  const draft = join(dirname(path), `.goshawk-draft-${process.pid}-${threadId}`);
  writing(path, () => {
    makeFolder(dirname(path));
    try {
      writeFileSync(draft, content);
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

/** Runs file operations, and turns what the system refuses into an `InputError`. */
export function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { syscall, code = "", message } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    throw new InputError(`${path || '""'}: cannot be written (${CAUSES[code] ?? message})`);
  }
}
