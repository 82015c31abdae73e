export type KeyPath = readonly PropertyKey[];

/** Settings from one source, not yet validated. */
export interface Layer {
  readonly values: unknown;
  /** Names the place that a key comes from: `file:line:column`, or a flag. */
  readonly locate: (path: KeyPath) => string;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A layer that sets one dotted key, such as `vehicle.radius`. */
export function setting(key: string, value: unknown, source: string): Layer {
  const values = key.split(".").reduceRight((inner, name) => ({ [name]: inner }), value);
  return { values, locate: () => source };
}

export function valueAt(values: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>(
    (parent, key) =>
      typeof parent === "object" && parent !== null && Object.hasOwn(parent, key)
        ? Reflect.get(parent, key)
        : undefined,
    values,
  );
}

/** Mappings merge key by key; any other value replaces what is under it. */
export function merge(under: unknown, over: unknown): unknown {
  if (over === undefined) return under;
  if (!isRecord(under) || !isRecord(over)) return over;
  const keys = new Set([...Object.keys(under), ...Object.keys(over)]);
  return Object.fromEntries(
    [...keys].map((key) => [key, merge(valueAt(under, [key]), valueAt(over, [key]))]),
  );
}

/** The place of the topmost layer that sets the key. */
export function sourceOf(layers: readonly Layer[], path: KeyPath): string | undefined {
  return layers.findLast((layer) => valueAt(layer.values, path) !== undefined)?.locate(path);
}
