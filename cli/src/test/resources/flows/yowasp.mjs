// Runs npm's @yowasp/yosys on the files of the current folder.
// usage: node yowasp.mjs BUNDLE ARGUMENT..., where BUNDLE is the package's gen/bundle.js
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [bundle, ...words] = process.argv.slice(2);
const { runYosys } = await import(pathToFileURL(bundle));
const given = Object.fromEntries(
  readdirSync(".")
    .filter((name) => /\.(v|json)$/.test(name))
    .map((name) => [name, readFileSync(name)]),
);
for (const [name, content] of Object.entries(await runYosys(words, given))) {
  if (/\.(v|json)$/.test(name)) writeFileSync(name, content);
}
