import { isUtf8 } from "node:buffer";

const SNIFFED_BYTES = 512;
// Node 20 decodes windows-1252 as ISO 8859-1, which has control characters in the place of these.
const WINDOWS_1252_FROM_0X80 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const MULTIBYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** The text of a file in whichever encoding it was saved, with "\n" line ends and no byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes)
    .replace(/^\uFEFF+/, "")
    .replace(/\r\n?/g, "\n");
}

function decode(bytes: Uint8Array): string {
  const wide = utf16Order(bytes);
  if (wide !== undefined) return new TextDecoder(wide).decode(bytes);
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  // Editors convert a file and leave its declaration stale, and legacy text is almost never valid UTF-8.
  if (hasUtf8Mark || isUtf8(bytes)) return new TextDecoder().decode(bytes);
  return (
    declaredDecoder(bytes)?.decode(bytes) ??
    (isMostlyUtf8(bytes) ? decodeMixed(bytes) : decodeWindows1252(bytes))
  );
}

/** Whether nothing in the bytes says what they are, so that `decodeText` takes them for Windows-1252. */
export function isEncodingGuessed(bytes: Uint8Array): boolean {
  return utf16Order(bytes) === undefined && !isUtf8(bytes) && !declaredDecoder(bytes) && !isMostlyUtf8(bytes);
}

/** One byte pasted from another editor must not garble every other accent. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  let balance = 0;
  for (const [sequence] of asLatin1(bytes).matchAll(MULTIBYTE)) balance += sequence.length > 1 ? 1 : -1;
  return balance >= 0;
}

/** Without a mark, UTF-16 shows by the zero byte beside each ASCII character. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  const sniffed = bytes.subarray(0, SNIFFED_BYTES);
  sniffed.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) <= sniffed.length / 16) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** The legacy encoding that an XML declaration names, unless it is Latin-1 or unknown. */
function declaredDecoder(bytes: Uint8Array): TextDecoder | undefined {
  const head = decodeWindows1252(bytes.subarray(0, SNIFFED_BYTES));
  const label = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(head)?.[1];
  try {
    const decoder = new TextDecoder(label);
    return /^(utf-|windows-1252)/.test(decoder.encoding) ? undefined : decoder;
  } catch {
    return undefined;
  }
}

function decodeMixed(bytes: Uint8Array): string {
  return asLatin1(bytes).replace(MULTIBYTE, (sequence) => {
    const part = Buffer.from(sequence, "latin1");
    return part.length > 1 ? part.toString() : decodeWindows1252(part);
  });
}

function decodeWindows1252(bytes: Uint8Array): string {
  return asLatin1(bytes).replace(
    /[\x80-\x9f]/g,
    (control) => WINDOWS_1252_FROM_0X80[control.charCodeAt(0) - 0x80],
  );
}

function asLatin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}
