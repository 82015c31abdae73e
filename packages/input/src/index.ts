export { decodeText } from "./decode.ts";
export { InputError } from "./input-error.ts";
export { nearestWord } from "./nearest-word.ts";
export { readBytes, readText } from "./read.ts";
