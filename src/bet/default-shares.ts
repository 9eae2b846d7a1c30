import { cashTilt } from "../cash/engine.js";
import { resolveCash } from "../cash/resolve.js";
import { SampledFlows } from "../cash/sampled-flows.js";
import type { CashCdo } from "../cash/schema.js";
import type { Engine } from "../simulation/batch.js";
import { DefaultLists } from "../simulation/default-lists.js";
import { designOf, type SimulationOptions } from "../simulation/options.js";
import type { Simulator } from "../simulation/runner.js";
import { Sampler } from "../simulation/sampler.js";
import { type Context, simulate } from "../simulation/simulate.js";
import type { Tilt } from "../simulation/tilt.js";
import { swapModel, swapTilt } from "../synthetic/engine.js";
import { resolveSwaps } from "../synthetic/resolve.js";
import type { SyntheticCdo } from "../synthetic/schema.js";
import { Heap } from "../wasm/heap.js";

/** The copula's chance of each share of par defaulting. A cash deal counts par as it stood at default. */
export function defaultedShares(
  deal: CashCdo | SyntheticCdo,
  diversity: number,
  options: SimulationOptions,
  context: Context,
): Promise<number[]> {
  const design = designOf({ ...options, precision: undefined });
  const tilt =
    design.sampling === "plain"
      ? undefined
      : deal.kind === "cash-cdo"
        ? cashTilt(resolveCash(deal))
        : swapTilt(resolveSwaps(deal));
  return simulate(
    {
      simulator: defaultsSimulator,
      input: { deal, tilt, diversity },
      design,
      summarize: (tally) => [...tally.meanTotals()],
    },
    context,
  );
}

function defaultsEngine({
  deal,
  tilt,
  diversity,
}: {
  deal: CashCdo | SyntheticCdo;
  tilt?: Tilt;
  diversity: number;
}): Engine {
  const cash = deal.kind === "cash-cdo" ? resolveCash(deal) : undefined;
  const model = cash?.model ?? swapModel(resolveSwaps(deal as SyntheticCdo));
  const { assets, par } = model.pool;
  const heap = new Heap();
  const [lists, flows] = [new DefaultLists(heap, assets.length), cash && new SampledFlows(heap, cash)];
  const sampler = new Sampler(heap, model, tilt, [lists]);
  return {
    sizes: { sums: 0, samples: 0, totals: diversity + 1 },
    run(block, { weights, totals }) {
      const [ends, failed, periods] = [lists.ends.values, lists.asset.values, lists.period.values];
      sampler.forEachChunk(block, (first, paths) => {
        for (let path = 0; path < paths; path++) {
          let defaulted = 0;
          for (let entry = path * lists.room; entry < ends[path]; entry++)
            defaulted += flows ? flows.openingPar(failed[entry], periods[entry]) : assets[failed[entry]].par;
          // Halfway between two counts, half goes to each.
          for (const nudge of [-1e-9, 1e-9])
            totals[Math.abs(Math.round((diversity * defaulted) / par + nudge))] +=
              sampler.world.weight[first + path] / 2;
        }
      });
      weights.set(sampler.world.weight.subarray(0, block.size));
    },
  };
}

export const defaultsSimulator: Simulator<Parameters<typeof defaultsEngine>[0]> = {
  name: "defaults",
  build: defaultsEngine,
};
