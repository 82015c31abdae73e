export { decodeText, isEncodingGuessed } from "./decode.ts";
export { isFolder, makeFolder } from "./folders.ts";
export { expandHome } from "./home.ts";
export { InputError } from "./input-error.ts";
export { nearestWord } from "./nearest-word.ts";
export { printable } from "./printable.ts";
export { readBytes, readText } from "./read.ts";
export { shellWord } from "./shell-word.ts";
export { replaceFile, writing } from "./write.ts";
