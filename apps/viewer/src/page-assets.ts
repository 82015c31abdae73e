import { readFileSync } from "node:fs";
import type { PageAssets } from "./html.ts";

/** The build puts them beside each program. */
export function readPageAssets(): PageAssets {
  const read = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");
  return { script: read("page.js"), style: read("page.css") };
}
