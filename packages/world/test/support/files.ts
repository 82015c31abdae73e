import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { loadWorld, type LoadOptions, type World } from "../../src/index.ts";

export const folder = mkdtempSync(join(tmpdir(), "goshawk wörld "));
afterAll(() => rmSync(folder, { recursive: true }));
beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/^(GAZEBO|GZ|IGN)_/.test(name)) process.env[name] = "";
  process.env.HOME = join(folder, "home");
});

export function save(name: string, content: string | Uint8Array): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function load(name: string, content: string | Uint8Array, options?: LoadOptions): World {
  return loadWorld(save(name, content), options);
}

export const sdf = (content: string) => `<?xml version="1.0"?>\n<sdf version="1.9">\n${content}\n</sdf>\n`;
export const worldFile = (content: string) => sdf(`<world name="w">\n${content}\n</world>`);
export const BALL = "<sphere><radius>0.5</radius></sphere>";

export function link(geometry: string, inside = "", name = "l"): string {
  return `<link name="${name}">${inside}<collision name="c"><geometry>${geometry}</geometry></collision></link>`;
}

export function model(name: string, geometry: string, inside = ""): string {
  return `<model name="${name}">${inside}${link(geometry)}</model>`;
}

/** The low corner and then the high one, to the micrometre. */
export function extent({ bounds }: World): number[] {
  return [...bounds!.min, ...bounds!.max].map((value) => Math.round(value * 1e6) / 1e6 + 0);
}
