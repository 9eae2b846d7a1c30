import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const inRepo = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const COMMAND = inRepo("dist/cli/main.js");

export function tranchery(args, { cwd = inRepo(""), env } = {}) {
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", maxBuffer: 1 << 28 };
  return spawnSync(process.execPath, [COMMAND, ...args.map(String)], options);
}

export function resultOf(args, options) {
  const { status, stdout, stderr } = tranchery([...args, "--json"], options);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** A folder with these files, removed when the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "tranchery-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
