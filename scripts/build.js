// Builds dist/: the command with its dependencies inlined (it starts several times faster), the library, and its types.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const manifest = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));

const forNode = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  metafile: true,
  legalComments: "none",
  // Less to parse at start-up; names stay, for stack traces and profiles.
  minifyWhitespace: true,
  // Inlined CommonJS packages still call require() for Node's own modules.
  banner: {
    js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
  },
};

/** The licence of every package that a bundle holds, each distinct text once. */
function notices(bundles) {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const holders = new Map();
  for (const folder of [...folders].sort((a, b) => a.localeCompare(b))) {
    const { name, license } = manifest(folder);
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const text = files.map((file) => readFileSync(`${folder}/${file}`, "utf8")).join("\n") || `Licence: ${license}`;
    holders.set(text, [...(holders.get(text) ?? []), name]);
  }
  return [...holders].map(([text, names]) => `==== ${names.join(", ")}\n\n${text}`).join("\n\n");
}

rmSync("dist", { recursive: true, force: true });
const bundles = await Promise.all([
  build({
    ...forNode,
    entryPoints: { main: "src/cli/main.ts", worker: "src/runners/worker.ts" },
    outdir: "dist/cli",
    external: ["piscina"],
  }),
  build({
    ...forNode,
    entryPoints: ["src/index.ts"],
    outdir: "dist/lib",
    external: Object.keys(manifest(".").dependencies),
  }),
]);
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices(bundles));
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly"], { stdio: "inherit" });
