import { discountCurve, indexRates } from "../curves/market.js";
import { yearsBetween } from "../dates/day.js";
import { paymentDates, perPeriod } from "../dates/schedule.js";
import { modelWarnings, resolveCopula } from "../defaults/copula.js";
import { type DefaultModel, defaultModel } from "../defaults/thresholds.js";
import { oncePer } from "../numerics/memo.js";
import { holdingsOf, obligorsOf, type Pool, resolvePool } from "../pool/assets.js";
import type { Timeline } from "../pool/flows.js";
import { scheduleProblems } from "../terms/header.js";
import { LIMITS } from "../terms/limits.js";
import { problem, refuse, refuseAny, together } from "../terms/problems.js";
import type { Resolved } from "../terms/provenance.js";
import type { ValuedPeriod } from "../waterfall/kernel.js";
import type { Structure } from "../waterfall/structure.js";
import { structureOf, structureWarnings } from "./liabilities.js";
import type { CashCdo } from "./schema.js";

/** A cash deal with every term checked and turned into what the pricers use. */
export interface ResolvedCash extends Timeline, Resolved {
  readonly deal: CashCdo;
  readonly periods: readonly ValuedPeriod[];
  readonly pool: Pool;
  readonly model: DefaultModel;
  readonly structure: Structure;
}

function checkCoupons(deal: CashCdo): void {
  const assets = holdingsOf(deal.pool);
  const unpaid = assets.filter(({ coupon, spread }) => coupon === undefined && spread === undefined);
  const problems = unpaid.map(({ path }) =>
    problem(path, "give coupon or spread; `coupon: 0%` for an asset that pays nothing"),
  );
  if (deal.market.index === undefined && [...assets, ...deal.tranches].some(({ spread }) => spread !== undefined)) {
    problems.push(problem(["market", "index"], "missing, and the deal has floating coupons; give a rate or a curve"));
  }
  refuseAny(problems);
}

export const resolveCash = oncePer((deal: CashCdo): ResolvedCash => {
  const { asOf, market, dayCount } = deal;
  refuseAny(scheduleProblems(deal));
  const dates = paymentDates(deal);
  const { pool, copula, structure, discount, index } = together({
    discount: () => discountCurve(market.discount, asOf),
    index: () => indexRates(market.index ?? 0, asOf, dayCount),
    pool: () => resolvePool(deal),
    coupons: () => checkCoupons(deal),
    copula: () => resolveCopula(deal.model, obligorsOf(deal.pool)),
    structure: () => structureOf(deal, dates.length),
  });
  if (pool.assets.length * dates.length > LIMITS.assetPeriods) {
    refuse(
      ["pool"],
      `assets times periods is over the limit of ${LIMITS.assetPeriods}; pay less often, or merge small assets`,
    );
  }
  const periods = dates.map((end, t) => {
    const start = dates[t - 1] ?? asOf;
    return {
      start,
      end,
      indexRate: index(start, end),
      years: yearsBetween(start, end),
      discount: discount.factor(yearsBetween(asOf, end)),
    };
  });
  return {
    deal,
    periods,
    dayCount,
    prepayment: perPeriod(deal.pool.cpr, deal.frequency),
    pool,
    model: defaultModel(pool, copula, asOf, dates),
    structure,
    curveBasis: pool.curveBasis,
    warnings: [...modelWarnings(deal.model), ...structureWarnings(structure)],
  };
});
