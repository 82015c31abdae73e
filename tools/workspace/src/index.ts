export { packagesImportedBy } from "./imports.ts";
export { listFiles, listProjects, readManifest, type Manifest, type Project } from "./projects.ts";
