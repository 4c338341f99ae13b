// Makes the published code smaller in ways that an app's minifier does not.
import { minify } from "terser";
import ts from "typescript";

function usesOwnThis(node) {
  if (node.kind === ts.SyntaxKind.ThisKeyword || (ts.isIdentifier(node) && node.text === "arguments")) return true;
  return !!ts.forEachChild(node, usesOwnThis);
}

/**
 * Rewrites the functions at the top of a chunk as arrows, which minify smaller and which no minifier makes of them.
 * Arrows are not hoisted, so a module must define a function before it calls it while loading.
 */
function withArrowFunctions(code) {
  const chunk = ts.createSourceFile("chunk.js", code, ts.ScriptTarget.Latest, true);
  const rewrite = (node) => {
    if (!ts.isFunctionDeclaration(node) || node.asteriskToken || node.modifiers || usesOwnThis(node))
      return node.getFullText();
    const parameters = node.parameters.map((parameter) => parameter.getText());
    return `\nconst ${node.name?.text} = (${parameters.join(", ")}) => ${node.body?.getText()};`;
  };
  return chunk.statements.map(rewrite).join("");
}

/** Terser folds values that are used once into their users, which esbuild does not. Names and functions stay. */
export async function fold(code) {
  const folded = await minify(withArrowFunctions(code), {
    module: true,
    mangle: false,
    compress: {
      ecma: 2020,
      passes: 2,
      reduce_funcs: false,
      inline: 1,
      sequences: false,
      unsafe_methods: true,
      pure_getters: true,
      // The cases in `engine/evaluate/sites.ts` are alike on purpose, and merging them slows every read.
      switches: false,
    },
    format: { beautify: true, indent_level: 2, preserve_annotations: true },
  });
  return folded.code;
}
