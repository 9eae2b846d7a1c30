import { loadDeal, price } from "tranchery";
import { footprint, inRepo, python, race, seconds, show } from "./measure.js";

const FILE = inRepo("deals/clo.yaml");
const PATHS = 500_000;
const NUMPY_PATHS = 200_000;
const deal = await loadDeal(FILE);

const perPath = (each, options) => async () =>
  (await seconds(() => price(each, { paths: PATHS, workers: 1, ...options }))) / PATHS;
const numpy = (paths) => python("numpy/clo.py", FILE, inRepo("curves/moodys-idealized-pd.csv"), paths);

const best = await race({
  numpy: () => numpy(NUMPY_PATHS).seconds / NUMPY_PATHS,
  plain: perPath(deal, { sampling: "plain" }),
});
show("NumPy, a path", best.numpy * 1e6, "µs");
show("Tranchery, plain sampling, one thread, a path", best.plain * 1e6, "µs");
show("Paths a second, against NumPy", best.numpy / best.plain, "times", { atLeast: 3 });

const [a, b] = (await price(deal, { paths: 200_000 })).tranches;
show("Relative error of class A's EL at 200,000 paths", (100 * a.el.se) / a.el.value, "%", { atMost: 15 });
show("Relative error of class B's EL at 200,000 paths", (100 * b.el.se) / b.el.value, "%", { atMost: 2.5 });

for (const paths of [100_000, 1_000_000, 10_000_000]) {
  const { megabytes } = footprint("price", FILE, "--paths", paths, "--workers", 2);
  show(`Peak memory, two threads, ${paths.toLocaleString("en-US")} paths`, megabytes, "MB", { atMost: 300 });
}
