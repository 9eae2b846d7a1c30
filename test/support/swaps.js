import { parseDeal, price } from "../../src/index.ts";

const TERMS = {
  format: 1,
  asOf: "2026-01-15",
  maturity: "2031-01-15",
  frequency: "quarterly",
  dayCount: "ACT/360",
  market: { discount: "3%" },
};

export const name = (id, hazard, recovery = 0.4, more = {}) => ({ id, hazard, recovery, ...more });
export const bands = (...points) =>
  points.slice(1).map((detach, i) => ({ name: `to ${detach}`, attach: points[i], detach }));

export const basket = (assets, model, more = {}) => ({ ...TERMS, kind: "basket", pool: { assets }, model, ...more });
export const synthetic = (assets, model, tranches, more = {}) => ({
  ...TERMS,
  kind: "synthetic-cdo",
  pool: { assets },
  model,
  tranches,
  ...more,
});
export const cds = (reference, more = {}) => ({
  format: 1,
  kind: "cds",
  asOf: "2026-01-15",
  maturity: "2030-12-20",
  notional: 1e7,
  coupon: "100bp",
  market: TERMS.market,
  reference,
  ...more,
});

export const priced = async (terms, options) => price(await parseDeal(terms), options);
export async function swapsOf(terms, options) {
  const result = await priced(terms, options);
  return result.swaps ?? result.tranches;
}
