import { sumBy } from "../numerics/arrays.js";
import type { Engine } from "../simulation/batch.js";
import type { Simulator } from "../simulation/runner.js";
import { Sampler } from "../simulation/sampler.js";
import { type Tilt, tiltToward } from "../simulation/tilt.js";
import type { Column } from "../wasm/recorder.js";
import type { Structure } from "../waterfall/structure.js";
import { Machine } from "./machine.js";
import { resolveCash, type ResolvedCash } from "./resolve.js";
import type { CashCdo } from "./schema.js";

export interface CashInput {
  readonly deal: CashCdo;
  readonly tilt?: Tilt;
}

/** Toward losses that reach the most senior class. */
export function cashTilt({ model, pool, structure: { notes, classes } }: ResolvedCash): Tilt {
  const senior = sumBy(classes[0] ?? [], (note) => notes[note].par);
  return tiltToward(model, classes.length > 0 ? 1 - senior / pool.par : 0);
}

const NOTE_FIGURES = ["defaulted", "late", "loss", "wal", "price"] as const;

/** Where each statistic sits among the engine's sums. */
export function cashLayout({ notes, tests }: Structure) {
  let next = 0;
  return {
    notes: notes.map(
      () =>
        Object.fromEntries(NOTE_FIGURES.map((figure) => [figure, next++])) as Record<
          (typeof NOTE_FIGURES)[number],
          number
        >,
    ),
    failures: tests.map(() => next++),
    totalCash: next++,
    value: next++,
    irr: next++,
    poolLoss: next++,
  };
}

function cashEngine({ deal, tilt }: CashInput): Engine {
  const cash = resolveCash(deal);
  const machine = new Machine(cash);
  const { heap, kernel, residual } = machine;
  const sampler = new Sampler(heap, cash.model, tilt);
  const losses = heap.reals(sampler.defaults.asset.length);
  const fill = machine.pool.compileFill(sampler.defaults, losses);
  const columns: Column[] = [
    ...kernel.notes.flatMap((note) => NOTE_FIGURES.map((figure) => note[figure])),
    ...kernel.failures,
    residual.totalCash,
    residual.value,
    residual.irr,
    kernel.poolLoss,
  ];
  const views = columns.map(({ region }) => region.values);
  const [irrs, poolLosses] = views.slice(-2);
  const { weight } = sampler.world;
  return {
    sizes: { sums: columns.length, samples: 2, totals: 0 },
    run(block, { sums, weights, samples: [lossSamples, irrSamples] }) {
      sampler.forEachChunk(block, (first, paths) => {
        fill(paths);
        machine.run(paths);
        for (let k = 0; k < views.length; k++) {
          const values = views[k];
          let sum = 0;
          for (let path = 0; path < paths; path++) sum += weight[first + path] * values[path];
          sums[k] += sum;
        }
        for (let path = 0; path < paths; path++) {
          weights[first + path] = weight[first + path];
          lossSamples[first + path] = poolLosses[path] / cash.pool.par;
          irrSamples[first + path] = irrs[path];
        }
      });
    },
  };
}

export const cashSimulator: Simulator<CashInput> = { name: "cash", build: cashEngine };
