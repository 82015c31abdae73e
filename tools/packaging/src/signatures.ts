import { dirname } from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const HIDDEN_MEMBER = /^ *(private |#private).*\n/gm;

/**
 * What an entry point promises: the declaration of each export, then of each type that they mention.
 * `files` holds declaration files by relative path. Comments and private members promise nothing.
 */
export function signaturesOf(files: ReadonlyMap<string, string>, entry: string): string {
  const program = programOf(files, `/${entry}`);
  const checker = program.getTypeChecker();
  const index = program.getSourceFile(`/${entry}`);
  const module = index && checker.getSymbolAtLocation(index);
  if (!module) throw new Error(`${entry} exports nothing`);
  const exports = checker.getExportsOfModule(module).sort((a, b) => (a.name < b.name ? -1 : 1));
  const exported = new Set(exports.flatMap((symbol) => declarationsOf(checker, symbol)));
  const reached = new Set(exported);
  for (const node of reached) mentionedBy(checker, node).forEach((other) => reached.add(other));
  const mentioned = [...reached].filter((node) => !exported.has(node)).map(print);
  return [
    ...exports.flatMap((symbol) => printExport(checker, symbol)),
    ...(mentioned.length > 0 ? ["// Not exported, but part of the above.", ...mentioned.sort()] : []),
  ].join("\n\n");
}

/** Follows relative imports only, so that other packages' types stay names. */
function programOf(files: ReadonlyMap<string, string>, entry: string): ts.Program {
  const options = { noLib: true, types: [], moduleResolution: ts.ModuleResolutionKind.Bundler };
  return ts.createProgram([entry], options, {
    ...ts.createCompilerHost(options),
    getCurrentDirectory: () => dirname(entry),
    directoryExists: () => true,
    fileExists: (path) => files.has(path.slice(1)),
    getSourceFile: (path) =>
      ts.createSourceFile(path, files.get(path.slice(1)) ?? "", ts.ScriptTarget.Latest, true),
  });
}

function declarationsOf(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Node[] {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return (target.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent !== undefined && ts.isSourceFile(node.parent));
}

function mentionedBy(checker: ts.TypeChecker, node: ts.Node): ts.Node[] {
  if (ts.isJSDoc(node)) return [];
  if (!ts.isIdentifier(node)) return node.getChildren().flatMap((child) => mentionedBy(checker, child));
  const symbol = checker.getSymbolAtLocation(node);
  return symbol ? declarationsOf(checker, symbol) : [];
}

function printExport(checker: ts.TypeChecker, symbol: ts.Symbol): string[] {
  const own = declarationsOf(checker, symbol).map((node) => `export ${print(node)}`);
  const specifier = symbol.declarations?.find(ts.isExportSpecifier);
  if (!specifier || (own.length > 0 && !specifier.propertyName)) return own;
  const origin = specifier.parent.parent.moduleSpecifier?.getText();
  return [`export { ${specifier.getText()} }${origin ? ` from ${origin}` : ""};`, ...own];
}

function print(node: ts.Node): string {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  return text.replace(/^(export )?(declare )?/, "").replace(HIDDEN_MEMBER, "");
}
