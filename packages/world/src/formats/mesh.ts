import { readText } from "@goshawk/input";
import { MAX_XML_BYTES } from "../limits.ts";
import { parseCollada } from "./collada.ts";

export function readMesh(file: string, submesh?: string): ArrayLike<number> {
  return parseCollada(readText(file, MAX_XML_BYTES), file, submesh);
}
