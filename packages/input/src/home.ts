import { homedir } from "node:os";

/** A shell leaves `~` alone in quotes and after `=`, and no shell reads a file. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=$|[/\\])/, () => process.env.HOME || homedir());
}
