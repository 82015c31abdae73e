import { listProjects } from "@goshawk/workspace";
import { join, relative } from "node:path";
import ts from "typescript";

/** Declarations keep the `.ts` of the source's imports, which older compilers refuse. */
const RELATIVE_IMPORT = /((?:from |import\()"\.[^"]*)\.ts"/g;

/** The JavaScript and declarations of all packages, by path: `packages/jps/src/index.d.ts`. */
export function compilePackages(root: string): Map<string, string> {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const include = listProjects(root, ["packages"]).map(({ folder }) => `${folder}/src`);
  const compilerOptions = {
    ...config.compilerOptions,
    noEmit: false,
    declaration: true,
    rewriteRelativeImportExtensions: true,
    // Otherwise an edit in one package can reorder the unions inferred in another.
    stableTypeOrdering: true,
  };
  const { fileNames, options, errors } = ts.parseJsonConfigFileContent(
    { compilerOptions, include },
    ts.sys,
    root,
  );
  const files = new Map<string, string>();
  const { diagnostics } = ts.createProgram(fileNames, options).emit(undefined, (path, text) => {
    files.set(relative(root, path), path.endsWith(".d.ts") ? text.replace(RELATIVE_IMPORT, '$1.js"') : text);
  });
  const problems = [...errors, ...diagnostics];
  if (problems.length > 0) throw new Error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)));
  return files;
}
