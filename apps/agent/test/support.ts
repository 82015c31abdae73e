import { resolveConfig, setting } from "@goshawk/config";

export function configWith(settings: Record<string, unknown> = {}) {
  return resolveConfig(Object.entries(settings).map(([key, value]) => setting(key, value, "test")));
}
