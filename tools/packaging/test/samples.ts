import { readFileSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(__dirname, "../../..");
export const SAMPLES = join(__dirname, "../samples/format-1");

/** Their keys are data, not format. The API report holds the keys of the settings. */
const OPEN_ENDED = ["settings", "parameters", "failures"];

/** Each leaf's path and type, such as `.replanMs.p99: number`. */
export function fieldsOf(value, path = ""): string[] {
  if (typeof value !== "object" || value === null)
    return [`${path}: ${value === null ? "null" : typeof value}`];
  if (Array.isArray(value))
    return [`${path}: array`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  return Object.entries(value).flatMap(([key, item]) =>
    OPEN_ENDED.includes(key) ? `${path}.${key}: ${typeof item}` : fieldsOf(item, `${path}.${key}`),
  );
}

/** Whatever read the sample can read the file: it has the same version, and every field with its type. */
export function expectJsonLike(sample: string, file: string) {
  const [stored, fresh] = [join(SAMPLES, sample), file].map((path) => JSON.parse(readFileSync(path, "utf8")));
  expect(fresh.formatVersion).toBe(stored.formatVersion);
  const fields = fieldsOf(fresh);
  expect(fieldsOf(stored).filter((field) => !fields.includes(field))).toEqual([]);
}
