import * as z from "zod";
import { cashTilt } from "../cash/engine.js";
import { priceCash } from "../cash/price.js";
import { resolveCash } from "../cash/resolve.js";
import type { NoteResult } from "../cash/results.js";
import { SampledFlows } from "../cash/sampled-flows.js";
import type { CashCdo } from "../cash/schema.js";
import { notchOf, type Rating } from "../curves/ratings.js";
import type { BetTerms } from "../curves/targets.js";
import type { Engine } from "../simulation/batch.js";
import { DefaultLists } from "../simulation/default-lists.js";
import { designOf, type PriceOptions, type SimulationOptions } from "../simulation/options.js";
import type { Simulator } from "../simulation/runner.js";
import { Sampler } from "../simulation/sampler.js";
import { type Context, simulate } from "../simulation/simulate.js";
import type { Tilt } from "../simulation/tilt.js";
import { swapModel, swapTilt } from "../synthetic/engine.js";
import { priceSwaps } from "../synthetic/price.js";
import { resolveSwaps } from "../synthetic/resolve.js";
import type { SyntheticPrice } from "../synthetic/results.js";
import type { SyntheticCdo } from "../synthetic/schema.js";
import { headerOf } from "../terms/provenance.js";
import { estimate, resultHeader, runSchema } from "../terms/results.js";
import { Heap } from "../wasm/heap.js";
import { comparisonSchema } from "./comparison.js";
import { binomial, expand } from "./expansion.js";

const figures = { pd: estimate, el: estimate, wal: estimate, rating: z.string().describe("Indicative, not Moody's") };

export const betSchema = z.object({
  ...resultHeader("bet"),
  ...comparisonSchema.shape,
  tranches: z.array(
    z.object({
      name: z.string(),
      bet: z.object({ ...figures, stress: z.number() }),
      copula: z.object(figures),
      elRatio: z.number().nullable().describe("The copula's EL over the BET's"),
      notches: z.number().describe("How much better the BET's rating is"),
    }),
  ),
  distribution: z
    .array(z.object({ defaults: z.number(), share: z.number(), bet: z.number(), copula: z.number() }))
    .describe("The chance of each count of bonds, and the copula's of a defaulted share of par nearest to it"),
  run: runSchema,
});

export type Bet = z.infer<typeof betSchema>;

/** The copula's chance of each share of par defaulting. A cash deal counts par as it stood at default. */
function defaultedShares(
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

export async function compareWithBet(
  deal: CashCdo | SyntheticCdo,
  options: BetTerms & PriceOptions,
  context: Context,
): Promise<Bet> {
  const { comparison, tranches } = expand(deal, options);
  const { diversity, defaultProbability } = comparison;
  const priced = await (deal.kind === "cash-cdo"
    ? priceCash(deal, options, context)
    : (priceSwaps(deal, options, context) as Promise<SyntheticPrice>));
  const hasBase = deal.kind === "synthetic-cdo" && deal.model.baseCorrelation;
  const shares = hasBase ? undefined : await defaultedShares(deal, diversity, options, context);
  const warnings = priced.warnings.filter((warning) => !warning.startsWith("nothing was sampled"));
  return {
    ...headerOf("bet", deal, { curveBasis: priced.curveBasis, warnings }),
    ...comparison,
    tranches: tranches.map(({ name, ...bet }, i) => {
      const { pd, el, wal, rating } = priced.tranches[i] as NoteResult;
      const notches = notchOf(rating as Rating) - notchOf(bet.rating as Rating);
      return {
        name,
        bet,
        copula: { pd, el, wal, rating },
        elRatio: bet.el.value > 1e-200 ? el.value / bet.el.value : null,
        notches,
      };
    }),
    distribution: shares
      ? binomial(diversity, defaultProbability).map((bet, k) => ({
          defaults: k,
          share: k / diversity,
          bet,
          copula: shares[k],
        }))
      : [],
    run: priced.run,
  };
}
