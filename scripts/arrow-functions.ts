import ts from "typescript";

function usesOwnThis(node: ts.Node): boolean {
  if (node.kind === ts.SyntaxKind.ThisKeyword || (ts.isIdentifier(node) && node.text === "arguments")) return true;
  return !!ts.forEachChild(node, usesOwnThis);
}

/**
 * Rewrites the functions at the top of a chunk as arrows, which minify smaller and which no minifier makes of them.
 * Arrows are not hoisted, so a module must define a function before it calls it while loading.
 */
export function withArrowFunctions(code: string): string {
  const chunk = ts.createSourceFile("chunk.js", code, ts.ScriptTarget.Latest, true);
  const rewrite = (node: ts.Statement): string => {
    if (!ts.isFunctionDeclaration(node) || node.asteriskToken || node.modifiers || usesOwnThis(node))
      return node.getFullText();
    const parameters = node.parameters.map((parameter) => parameter.getText());
    return `\nconst ${node.name?.text} = (${parameters.join(", ")}) => ${node.body?.getText()};`;
  };
  return chunk.statements.map(rewrite).join("");
}
