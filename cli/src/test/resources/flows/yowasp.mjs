// Runs npm's @yowasp/yosys on the files of the current folder.
// usage: node yowasp.mjs PREFIX ARGUMENT..., where PREFIX holds node_modules
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [prefix, ...words] = process.argv.slice(2);
const bundle = join(prefix, "node_modules/@yowasp/yosys/gen/bundle.js");
const { runYosys } = await import(pathToFileURL(bundle));
const given = Object.fromEntries(
  readdirSync(".")
    .filter((name) => /\.(v|json)$/.test(name))
    .map((name) => [name, readFileSync(name)]),
);
for (const [name, content] of Object.entries(await runYosys(words, given))) {
  if (/\.(v|json)$/.test(name)) writeFileSync(name, content);
}
