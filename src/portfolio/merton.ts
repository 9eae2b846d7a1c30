import * as z from "zod";
import { tenorYears } from "../dates/day.js";
import { tabulate } from "../numerics/arrays.js";
import { normalCdf } from "../numerics/normal.js";
import { findRoot } from "../numerics/roots.js";
import { type Path, refuse } from "../terms/problems.js";
import { terms } from "../terms/shapes.js";
import { interestRate, label, percent, positiveAmount, rate, tenor } from "../terms/units.js";

export const firmSchema = terms({
  name: label,
  equity: positiveAmount.describe("Its market value"),
  equityVolatility: rate(0.001, 10, 3),
  debt: positiveAmount.describe("The default point"),
  rate: interestRate.describe("Riskless, continuously compounded"),
  drift: interestRate.optional().describe("Of the assets. Default: the rate, which gives risk-neutral probabilities"),
  horizon: tenor.optional().describe("When the debt falls due. Default: 1y"),
});

export const mertonSchema = z.object({
  name: z.string(),
  assetValue: z.number(),
  assetVolatility: z.number(),
  distanceToDefault: z.number(),
  pd: z.number().describe("To the horizon"),
});

/** Merton (1974): equity is a call on the assets, and its volatility is theirs, geared. */
export function fitMerton(
  firm: z.output<typeof firmSchema>,
  path: Path,
): z.infer<typeof mertonSchema> & { readonly curve: object } {
  const { name, equity, equityVolatility, debt, rate, drift = rate, horizon } = firm;
  const years = horizon ? tenorYears(horizon) : 1;
  const strike = debt * Math.exp(-rate * years);
  const upper = (value: number, volatility: number): number =>
    Math.log(value / strike) / (volatility * Math.sqrt(years)) + (volatility * Math.sqrt(years)) / 2;
  const valueAt = (volatility: number): number => {
    const call = (value: number): number =>
      value * normalCdf(upper(value, volatility)) -
      strike * normalCdf(upper(value, volatility) - volatility * Math.sqrt(years));
    return findRoot((value) => call(value) - equity, equity, 1.001 * (equity + strike), 1e-13 * equity) ?? equity;
  };
  const gap = (volatility: number): number =>
    volatility * valueAt(volatility) * normalCdf(upper(valueAt(volatility), volatility)) - equityVolatility * equity;
  const assetVolatility =
    findRoot(gap, (0.5 * equityVolatility * equity) / (equity + strike), 1.001 * equityVolatility) ??
    refuse(path, "no asset value and volatility fit these figures; check their units and the horizon");
  const assetValue = valueAt(assetVolatility);
  const distance = (time: number): number =>
    (Math.log(assetValue / debt) + (drift - assetVolatility ** 2 / 2) * time) / (assetVolatility * Math.sqrt(time));
  // The formula can fall with time, which a cumulative probability may not.
  let worst = 0;
  const points = tabulate(10, (i) => ({
    tenor: `${i + 1}y`,
    pd: percent((worst = Math.max(worst, normalCdf(-distance(i + 1))))),
  }));
  const curve = { cumulative: points, basis: firm.drift === undefined ? "market-implied" : "historical" };
  return {
    name,
    assetValue,
    assetVolatility,
    distanceToDefault: distance(years),
    pd: normalCdf(-distance(years)),
    curve,
  };
}
