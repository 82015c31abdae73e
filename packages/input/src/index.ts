export { decodeText } from "./decode.ts";
export { InputError } from "./input-error.ts";
export { makeFolder } from "./make-folder.ts";
export { nearestWord } from "./nearest-word.ts";
export { readBytes, readText } from "./read.ts";
