import { InputError } from "@goshawk/input";
import type { XmlElement } from "../formats/xml.ts";
import { overLimit } from "../limits.ts";
import { ignoreFlags } from "./ignore-list.ts";

/** A file that a world refers to is not on this computer. */
export class MissingFile extends InputError {
  constructor(
    uri: XmlElement,
    readonly address: string,
    /** Lines that say how to get it. */
    readonly advice: readonly string[],
  ) {
    super(`${uri.place}: <uri> ${address} was not found`);
  }
}

/** No one model is to blame for this, and reading on would take too long. */
export class OversizedWorld extends InputError {
  constructor({ place, tag }: XmlElement, limit: number, things: string) {
    super(`${place}: <${tag}> is in a world that ${overLimit(limit, things)}`);
  }
}

/** Gathers the models that cannot be loaded, so that one run names them all. */
export class LoadFailures {
  private readonly byCause = new Map<string, { error: InputError; names: Set<string> }>();

  /** Undefined if the model's input is bad. */
  attempt<T>(name: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof OversizedWorld) throw error;
      const cause = error instanceof MissingFile ? error.address : error.message;
      const failure = this.byCause.get(cause) ?? { error, names: new Set() };
      this.byCause.set(cause, failure);
      // The copies of a population fail alike.
      failure.names.add(name.replace(/_clone_\d+(?=$|::)/, "_clone_*"));
      return undefined;
    }
  }

  throwIfAny(): void {
    const failures = [...this.byCause.values()];
    if (failures.length === 0) return;
    const names = [...new Set(failures.flatMap((failure) => [...failure.names]))];
    const [subject, object] = names.length === 1 ? ["a model", "it"] : [`${names.length} models`, "them"];
    const lines = [
      `${subject} cannot be loaded:`,
      ...failures.map(({ error, names }) => `  ${[...names].join(", ")}: ${error.message}`),
      ...new Set(failures.flatMap(({ error }) => (error instanceof MissingFile ? error.advice : []))),
      `To leave ${object} out, pass ${ignoreFlags(names)}`,
    ];
    throw new InputError(lines.join("\n"));
  }
}
