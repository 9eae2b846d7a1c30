// Start-up, and how time and memory grow with the tape.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { COMMAND, footprint, inRepo, race, seconds, show } from "./measure.js";

const starting =
  (...args) =>
  () =>
    seconds(() => spawnSync(process.execPath, args));
const start = await race({ node: starting("-e", "0"), help: starting(COMMAND, "--help") }, 20);
show("A bare node", start.node * 1e3, "ms");
show("tranchery --help, against that", start.help / start.node, "times", { atMost: 3 });

const folder = mkdtempSync(join(tmpdir(), "tranchery-"));
const [header, ...loans] = readFileSync(inRepo("deals/clo-loans.csv"), "utf8").trim().split("\n");
copyFileSync(inRepo("deals/clo.yaml"), join(folder, "clo.yaml"));
for (const copies of [1, 10, 100]) {
  const rows = Array.from({ length: copies }, (_, copy) =>
    loans.map((row) =>
      row.replace(
        /^(\w+),([^,]+)(.*?),(\d+),/,
        (_, id, obligor, rest, par) => `${id}-${copy},${obligor}-${copy}${rest},${par / copies},`,
      ),
    ),
  );
  writeFileSync(join(folder, "clo-loans.csv"), [header, ...rows.flat()].join("\n"));
  for (const [label, ...args] of [["check"], ["price, 20,000 paths", "--paths", 20_000]]) {
    const used = footprint(label.split(",")[0], join(folder, "clo.yaml"), ...args);
    show(
      `${(300 * copies).toLocaleString("en-US")} loans, ${label}: ${Math.round(used.megabytes)} MB`,
      used.seconds,
      "s",
    );
  }
}
rmSync(folder, { recursive: true });
