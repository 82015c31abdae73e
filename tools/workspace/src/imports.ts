import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import ts from "typescript";

const PACKAGE_NAME = /^(@[^/]+\/)?[^./][^/]*/;

/** The packages that these files name, in imports of values, of types, or on demand. */
export function packagesImportedBy(files: readonly string[]): string[] {
  const names = new Set<string>();
  const visit = (node: ts.Node): void => {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier) && !isBuiltin(specifier.text)) {
      const name = PACKAGE_NAME.exec(specifier.text);
      if (name) names.add(name[0]);
    }
    node.forEachChild(visit);
  };
  for (const file of files)
    visit(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest));
  return [...names].sort();
}

function specifierOf(node: ts.Node): ts.Node | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) return node.argument.literal;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return node.arguments[0];
  return undefined;
}
