/** Something that the user supplied is wrong. The message names the place and the cause, and needs no stack trace. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}
