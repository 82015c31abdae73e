import { InputError, isEncodingGuessed, readBytes, readText } from "@goshawk/input";
import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Document,
  type YAMLError,
} from "yaml";
import type { KeyPath, Layer } from "./layer.ts";

const MAX_BYTES = 256 * 1024;
/** Cyrillic or East Asian text that was read as Windows-1252: no Western word has such a run. */
const GARBLED = /[^\0-\x7f]{4}/;
/** A no-break space, as text copied from a page has, anywhere but between two words of one value. */
const LAYOUT_SPACE = /(?<![\p{L}\p{N}])[\u00a0\u202f]|[\u00a0\u202f](?![\p{L}\p{N}])/gu;

/** Reads a YAML or JSON file, keeping the line and column of every key. `text` is for one that was read already. */
export function readLayer(file: string, text: string = readText(file, MAX_BYTES)): Layer {
  if (text.length > MAX_BYTES)
    throw new InputError(`${file}: larger than the limit of ${MAX_BYTES / 1024} KiB`);
  const lineCounter = new LineCounter();
  const place = (offset: number): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${line}:${col}`;
  };
  const document = parseDocument(text.replace(LAYOUT_SPACE, " "), {
    lineCounter,
    merge: true,
    prettyErrors: false,
    stringKeys: true,
  });
  const [flaw] = [...document.errors, ...document.warnings];
  visit(document, {
    Scalar(_, { value, range }) {
      if (typeof value !== "string" || !GARBLED.test(value) || !isEncodingGuessed(readBytes(file, MAX_BYTES)))
        return;
      throw new InputError(
        `${place(range?.[0] ?? 0)}: "${value}" is in an unknown code page; save the file as UTF-8`,
      );
    },
  });
  if (flaw !== undefined) {
    throw new InputError(`${place(flaw.pos[0])}: ${causeOf(flaw, text)}`);
  }
  return { values: toValues(document, place) ?? {}, locate: (path) => place(offsetOf(document, path)) };
}

function causeOf({ code, message }: YAMLError, text: string): string {
  if (code === "MULTIPLE_DOCS") return "the file holds more than one document";
  if (/^\s*```/.test(text)) return "remove the ``` lines around the text";
  return /^\s*\/[/*]/m.test(text) ? `${message}; a comment starts with #` : message;
}

function toValues(document: Document, place: (offset: number) => string): unknown {
  visit(document, {
    Alias(_, alias, ancestors) {
      const target = alias.resolve(document);
      if (target !== undefined && !ancestors.includes(target)) return;
      const cause = target === undefined ? "has no anchor before it" : "contains itself";
      throw new InputError(`${place(alias.range?.[0] ?? 0)}: the alias *${alias.source} ${cause}`);
    },
  });
  try {
    return document.toJS();
  } catch (error) {
    throw new InputError(`${place(0)}: ${(error as Error).message}`);
  }
}

/** Where the deepest part of the path that is in the document starts. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair?.key ?? node;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}
