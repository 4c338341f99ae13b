// Lets the declarations compile without the optional peers: someone who only uses `ofrepHandler` has no OpenFeature
// SDK. The comment is added after the build, since bundling the declarations drops those on imports.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const { peerDependenciesMeta } = JSON.parse(readFileSync("package.json", "utf8"));

function marked(line) {
  const [, name] = /^import .* from ['"](.+)['"];$/.exec(line) ?? [];
  return peerDependenciesMeta[name]?.optional ? `// @ts-ignore This peer is optional.\n${line}` : line;
}

for (const file of readdirSync("dist").filter((name) => /\.d\.c?ts$/.test(name))) {
  writeFileSync(`dist/${file}`, readFileSync(`dist/${file}`, "utf8").split("\n").map(marked).join("\n"));
}
