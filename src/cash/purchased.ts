import { periodsPerYear } from "../dates/schedule.js";
import { mainFactor } from "../defaults/direction.js";
import { conditioner } from "../defaults/factor-nodes.js";
import { tabulate } from "../numerics/arrays.js";
import type { World } from "../simulation/world.js";
import type { ResolvedCash } from "./resolve.js";

/**
 * Gives, for a path's world, the share of purchased collateral that defaults at each age. Purchases are finely divided,
 * start afresh on their curve, and load on the factor that moves the original pool.
 */
export function purchasedDefaults({
  deal,
  model,
  structure,
  purchasedCurve,
}: ResolvedCash): ((world: World, path: number) => Float64Array) | undefined {
  if (!structure.reinvestment || !purchasedCurve) return undefined;
  const loading = mainFactor(model).poolLoading;
  const { quantile } = model.copula.marginal(loading);
  const thresholds = tabulate(structure.reinvestment.life, (age) =>
    quantile(purchasedCurve.pd((age + 1) / periodsPerYear(deal.frequency))),
  );
  const pdsAt = conditioner(
    model.copula,
    thresholds.map(() => ({ loading, own: Math.sqrt(1 - loading * loading) })),
  );
  return ({ factor, factorScale, thresholdScale }, path) => {
    const rates = pdsAt(thresholds, {
      weight: 1,
      factor: factor[path] * factorScale[path],
      scale: thresholdScale[path],
    });
    for (let age = rates.length - 1; age > 0; age--)
      rates[age] = rates[age - 1] < 1 ? Math.max(rates[age] - rates[age - 1], 0) / (1 - rates[age - 1]) : 1;
    return rates;
  };
}
