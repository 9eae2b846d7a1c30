// Installs the package into an empty folder, as a tarball and with --git from this repository's URL, and uses it there.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const PROGRAM = `
import { type Estimate, InputError, loadDeal, price } from "tranchery";

const result = await price(await loadDeal("node_modules/tranchery/deals/clo.yaml"), { paths: 20000, workers: 2 });
if (result.kind !== "cash-cdo") throw new InputError([]);
const el: Estimate = result.pool.el;
// @ts-expect-error A result's fields are typed.
void result.pool.nothing;
console.log(el.value);
`;

const cwd = mkdtempSync(join(tmpdir(), "tranchery-"));
const run = (program, args, where = cwd) => execFileSync(program, args, { cwd: where, encoding: "utf8" });
try {
  const packed = () =>
    join(cwd, run("npm", ["pack", "--silent", "--pack-destination", cwd], ".").trim().split("\n").at(-1));
  const source = process.argv.includes("--git") ? `git+${pathToFileURL(resolve(".")).href}` : packed();
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  run("npm", ["install", "--no-audit", "--no-fund", source]);

  const command = join(cwd, "node_modules/.bin/tranchery");
  const printed = JSON.parse(
    run(command, [
      "price",
      "node_modules/tranchery/deals/clo.yaml",
      "--paths",
      "20000",
      "--workers",
      "2",
      "--json",
      "--out",
      "report.html",
    ]),
  );
  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  run(process.execPath, [
    resolve("node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "program.ts",
  ]);
  assert.equal(Number(run(process.execPath, ["program.js"])), printed.pool.el.value);
  for (const file of ["dist/deal.schema.json", "curves/cds-quotes.yaml"])
    assert(existsSync(join(cwd, "node_modules/tranchery", file)), file);

  const server = spawn(command, ["serve", "--port", "0"], { cwd, stdio: ["ignore", "pipe", "ignore"] });
  try {
    const url = String(await once(server.stdout, "data", { signal: AbortSignal.timeout(30_000) })).trim();
    for (const path of ["", "main.js", "examples.json"]) assert.equal((await fetch(url + path)).status, 200);
    const body = JSON.stringify({ deal: run(command, ["init", "cds"]) });
    assert.equal(
      (await fetch(`${url}v1/price`, { method: "POST", headers: { "Content-Type": "application/json" }, body })).status,
      200,
    );
  } finally {
    server.kill();
  }
  console.log("The installed package prices on threads, serves the workbench, and imports with types.");
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
