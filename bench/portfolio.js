// 10,000 obligors in 20 sectors.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadDeal, risk } from "tranchery";
import { footprint, python, race, seconds, show } from "./measure.js";

const names = Array.from({ length: 20 }, (_, i) => `Sector ${i}`);
const matrix = names.map((_, i) => names.map((_, j) => (i === j ? 0.25 + i / 200 : 0.1)));
const assets = Array.from({ length: 10_000 }, (_, i) => ({
  id: `L${i}`,
  industry: names[i % 20],
  par: 1e5 * (1 + (i % 13)),
  pd: [0.002, 0.01, 0.05][i % 3],
  recovery: 0.4,
}));
const folder = mkdtempSync(join(tmpdir(), "tranchery-"));
const file = join(folder, "portfolio.json");
writeFileSync(
  file,
  JSON.stringify({
    format: 1,
    kind: "portfolio",
    asOf: "2026-01-15",
    pool: { assets },
    model: { correlation: { sectors: { names, matrix } } },
  }),
);

const deal = await loadDeal(file);
let theirs, ours;
const best = await race(
  {
    numpy: () => (theirs = python("numpy/portfolio.py", file, 10_000)).seconds / 10_000,
    ours: async () =>
      (await seconds(async () => (ours = await risk(deal, { paths: 50_000, sampling: "plain", workers: 1 })))) / 50_000,
  },
  3,
);
show("NumPy, a path", best.numpy * 1e6, "µs");
show("Tranchery, plain sampling, one thread, a path", best.ours * 1e6, "µs");
show("Paths a second, against NumPy", best.numpy / best.ours, "times", { atLeast: 2 });
show("Our 99% VaR over NumPy's", ours.quantiles[1].var.value / theirs.var);
show(
  "Peak memory of the command, with contributions",
  footprint("risk", file, "--workers", 1, "--paths", 20_000, "--contributions").megabytes,
  "MB",
  { atMost: 500 },
);
show(
  "CreditRisk+",
  await seconds(() => risk(deal.with({ sectorVolatility: 1 }), { lossModel: "creditrisk-plus" })),
  "s",
);
rmSync(folder, { recursive: true });
