import { spawnSync } from "node:child_process";

/** The path of a program that some tests need. Without it they are skipped, unless REQUIRE_ALL is set, as it is in CI. */
export function program(...names) {
  const path = names.map((name) => spawnSync("which", [name], { encoding: "utf8" }).stdout?.trim()).find(Boolean);
  if (!path && process.env.REQUIRE_ALL) throw new Error(`${names[0]} is not installed`);
  if (!path) process.stderr.write(`Skipping the tests that need ${names[0]}: it is not installed.\n`);
  return path;
}
