import { join } from "node:path";
import { packagesImportedBy } from "./imports.ts";
import { listFiles, listProjects, readManifest, type Project } from "./projects.ts";

const CODE = /\.(ts|mjs)$/;

/**
 * One message for each import that its project does not list, and each dependency that nothing imports.
 * npm hoists everything to the root, so a missing one would fail only once installed, and nx would miss the edge.
 */
export function findDependencyGaps(root: string): string[] {
  const tooling = Object.keys(readManifest(root).devDependencies ?? {});
  return listProjects(root).flatMap((project) => gapsOf(root, project, tooling));
}

function gapsOf(root: string, { folder, manifest }: Project, tooling: readonly string[]): string[] {
  const importsOf = (...parts: string[]): string[] =>
    packagesImportedBy(parts.flatMap((part) => listFiles(join(root, folder, part), CODE)));
  const inSource = importsOf("src");
  const inTests = importsOf("test", "system-test", "examples");
  const installed = Object.keys(manifest.dependencies ?? {});
  const inCheckout = [...installed, ...Object.keys(manifest.devDependencies ?? {}), ...tooling];
  return [
    ...without(inSource, manifest.private ? inCheckout : installed).map(
      (name) => `${folder}/src imports ${name}, which is not among its dependencies`,
    ),
    ...without(inTests, [...inCheckout, ...inSource]).map(
      (name) => `${folder} is tested with ${name}, which is not among its devDependencies`,
    ),
    ...without(installed, inSource).map(
      (name) => `${folder} depends on ${name}, which its src never imports`,
    ),
  ];
}

function without(names: readonly string[], others: readonly string[]): string[] {
  return names.filter((name) => !others.includes(name));
}
