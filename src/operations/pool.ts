import * as z from "zod";
import { resolveCash } from "../cash/resolve.js";
import { readRating } from "../curves/ratings.js";
import type { Pool } from "../pool/assets.js";
import { isDefaulted } from "../pool/schema.js";
import { poolStatistics, poolStatisticsKeys, resolvePoolFile } from "../pool/statistics.js";
import { poolReport } from "../report/pool.js";
import { resolveSwaps } from "../synthetic/resolve.js";
import type { SwapDeal } from "../synthetic/schema.js";
import { headerOf } from "../terms/provenance.js";
import { tableSourceSchema } from "../terms/reading.js";
import { resultHeader } from "../terms/results.js";
import type { Implementation } from "./operation.js";

const poolSchema = z.object({
  ...resultHeader("pool"),
  ...poolStatisticsKeys,
  source: tableSourceSchema.optional().describe("How the tape was read"),
});

export type PoolSummary = z.infer<typeof poolSchema>;

export const pool: Implementation<object, PoolSummary> = {
  result: poolSchema,
  run(deal) {
    const terms = deal.as("pool", "cash-cdo", "synthetic-cdo", "basket", "pool");
    const held = (): Pool => (terms.kind === "cash-cdo" ? resolveCash(terms) : resolveSwaps(terms as SwapDeal)).pool;
    const assets = terms.kind === "pool" ? resolvePoolFile(terms).assets : [...held().assets, ...held().defaulted];
    const statistics = poolStatistics(assets, terms.asOf, terms.pool.limits);
    const count = (lacks: (asset: (typeof assets)[number]) => boolean): number =>
      assets.filter((asset) => !isDefaulted(asset) && lacks(asset)).length;
    const [unrated, unplaced] = [count(({ rating }) => !readRating(rating ?? "")), count(({ industry }) => !industry)];
    const warnings = [
      ...(unrated > 0 && unrated < statistics.assets
        ? [`${unrated} assets have no rating, so there is no WARF; state a fallback as pool.assume.rating`]
        : []),
      ...(unplaced > 0 && unplaced < statistics.assets
        ? [`${unplaced} assets have no industry; the diversity score counts them as one`]
        : []),
    ];
    return {
      ...headerOf("pool", terms, { curveBasis: deal.curveBasis, warnings }),
      ...statistics,
      source: deal.provenance.origins.find(({ path }) => path.join(".") === "pool.assets")?.source,
    };
  },
  report: poolReport,
};
