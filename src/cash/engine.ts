import { sumBy } from "../numerics/arrays.js";
import type { Engine } from "../simulation/batch.js";
import type { Simulator } from "../simulation/runner.js";
import { Sampler } from "../simulation/sampler.js";
import { type Tilt, tiltToward } from "../simulation/tilt.js";
import { weightedSums } from "../simulation/weighted-sums.js";
import { Heap } from "../wasm/heap.js";
import type { Column } from "../wasm/recorder.js";
import type { Structure } from "../waterfall/structure.js";
import { Machine } from "./machine.js";
import { resolveCash, type ResolvedCash } from "./resolve.js";
import { SampledFlows } from "./sampled-flows.js";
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
  const heap = new Heap();
  const flows = new SampledFlows(heap, cash);
  const machine = new Machine(heap, cash, (m, period) => flows.flow(m, period));
  const { kernel, residual } = machine;
  const sampler = new Sampler(heap, cash.model, tilt, flows);
  const columns: Column[] = [
    ...kernel.notes.flatMap((note) => NOTE_FIGURES.map((figure) => note[figure])),
    ...kernel.failures,
    residual.totalCash,
    residual.value,
    residual.irr,
    kernel.poolLoss,
  ];
  const summed = weightedSums(heap, sampler.shared.weight, columns);
  const [irrs, poolLosses] = [residual.irr.region.values, kernel.poolLoss.region.values];
  const { par } = cash.pool;
  return {
    sizes: { sums: columns.length, samples: 2, totals: 0 },
    run(block, { sums, weights, samples: [lossSamples, irrSamples] }) {
      sampler.forEachChunk(block, (first, paths) => {
        machine.run(paths);
        summed.add();
        for (let path = 0; path < paths; path++) {
          lossSamples[first + path] = poolLosses[path] / par;
          irrSamples[first + path] = irrs[path];
        }
      });
      summed.drainInto(sums);
      weights.set(sampler.world.weight.subarray(0, block.size));
    },
  };
}

export const cashSimulator: Simulator<CashInput> = { name: "cash", build: cashEngine };
