// Runs npm's @yowasp/yosys on the files of the current folder, as the program `yosys` would run.
// usage: node yowasp.mjs BUNDLE ARGUMENT..., where BUNDLE is the package's gen/bundle.js
//
// This Yosys cannot start another program. So where the script sets abc9.exe, it runs twice: once to
// leave the files of its job, which that program then answers, and once with the answer in place and
// an ABC that quits at once. That serves designs of one module.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [bundle, ...words] = process.argv.slice(2);
const { runYosys } = await import(pathToFileURL(bundle));
const given = Object.fromEntries(
  readdirSync(".")
    .filter((name) => /\.(v|json|hex)$/.test(name))
    .map((name) => [name, readFileSync(name)]),
);
const hook = /scratchpad -set abc9\.exe ([^;]+);/;
const mapper = words.join(" ").match(hook)?.[1];
const keep = "scratchpad -set abc9.nocleanup 1;";

async function yosys(flags, inPlaceOfHook) {
  const changed = words.map((word) => word.replace(hook, () => inPlaceOfHook));
  try {
    return await runYosys([...flags, ...changed], given, { fetchProgress: () => {} });
  } catch (fault) {
    console.error(fault.message);
    process.exit(1);
  }
}

if (mapper) {
  const left = await yosys(["-q"], keep);
  const job = Object.keys(left).find((name) => name.startsWith("_tmp_yosys-abc-"));
  if (job) {
    mkdirSync(job, { recursive: true });
    for (const [name, content] of Object.entries(left[job])) writeFileSync(`${job}/${name}`, content);
    if (spawnSync(mapper, ["-s", "-f", `${job}/abc.script`], { stdio: "inherit" }).status !== 0) process.exit(1);
    given[job] = { "output.aig": readFileSync(`${job}/output.aig`) };
    rmSync(job, { recursive: true });
  }
}
for (const [name, content] of Object.entries(await yosys([], `${keep} scratchpad -set abc9.script +quit;`))) {
  if (/\.(v|vh|json)$/.test(name)) writeFileSync(name, content);
}
