import { InputError } from "@goshawk/input";

class ModelError extends InputError {}

/** Runs `read`, and adds the innermost model's name and the way out to any complaint about the input. */
export function withinModel<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof ModelError) throw error;
    const argument = /^[\w.:-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
    throw new ModelError(
      `${error.message}.\nModel ${JSON.stringify(name)} cannot be loaded; to leave it out, pass --ignore-model ${argument}`,
    );
  }
}
