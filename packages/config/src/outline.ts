import { z } from "zod";
import type { KeyPath } from "./layer.ts";

/** A schema as JSON Schema, which is easier to walk than zod's wrappers. */
export type Outline = z.core.JSONSchema.JSONSchema;

const outlines = new WeakMap<z.ZodType, Outline>();

export function outlineOf(schema: z.ZodType): Outline {
  const outline =
    outlines.get(schema) ??
    z.toJSONSchema(schema, { io: "input", target: "draft-7", unrepresentable: "any" });
  outlines.set(schema, outline);
  return outline;
}

export function childrenOf(outline: Outline | undefined): [key: string, outline: Outline][] {
  return Object.entries(outline?.properties ?? {}) as [string, Outline][];
}

export function outlineAt(root: Outline, path: KeyPath): Outline | undefined {
  return path.reduce<Outline | undefined>((parent, step) => {
    const child =
      childrenOf(parent).find(([key]) => key === step)?.[1] ?? parent?.items ?? parent?.additionalProperties;
    return typeof child === "object" && !Array.isArray(child) ? child : undefined;
  }, root);
}

/** Every dotted key, sections included. */
export function keysOf(outline: Outline): string[] {
  return childrenOf(outline).flatMap(([key, child]) => [
    key,
    ...keysOf(child).map((rest) => `${key}.${rest}`),
  ]);
}
