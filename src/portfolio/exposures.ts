import { resolveCash } from "../cash/resolve.js";
import type { CashCdo } from "../cash/schema.js";
import { dealDiscount } from "../curves/market.js";
import { readRating } from "../curves/ratings.js";
import { dayOf, tenorYears, yearsBetween } from "../dates/day.js";
import { type Copula, modelWarnings, resolveCopula } from "../defaults/copula.js";
import { defaultModel, type DefaultModel } from "../defaults/thresholds.js";
import { distinctBy, sumBy, tabulate } from "../numerics/arrays.js";
import { oncePer } from "../numerics/memo.js";
import { type Asset, industryKey, obligorsOf, type Pool, resolvePool } from "../pool/assets.js";
import { limitWarnings } from "../pool/statistics.js";
import type { Atoms, Distribution } from "../simulation/histogram.js";
import { resolveSwaps } from "../synthetic/resolve.js";
import type { SwapDeal } from "../synthetic/schema.js";
import { refuse, together } from "../terms/problems.js";
import type { Resolved } from "../terms/provenance.js";
import { type Estimate, exact, type Run } from "../terms/results.js";
import type { RiskOptions } from "./options.js";
import type { LossModel, Portfolio } from "./schema.js";

export type Pooled = Portfolio | CashCdo | SwapDeal;

/** Which pool, over what time, under which model. It is plain data, so that any thread can resolve it. */
export interface Scope {
  readonly deal: Pooled;
  readonly years: number;
  readonly lossModel: LossModel;
}

export interface Exposures extends Scope, Resolved {
  readonly pool: Pool;
  readonly model: DefaultModel;
  /** By asset, to the horizon. */
  readonly pds: readonly number[];
  /** By asset, in currency to the horizon: what it earns over its funding. */
  readonly incomes: readonly number[];
}

/** An asset with no maturity outlasts any horizon. */
export const NEVER_MATURES = dayOf(2400, 1, 1);

export const poolOf = oncePer((deal: Pooled): { pool: Pool; copula: Copula } => {
  if (deal.kind === "cash-cdo") return resolveCash(deal).model;
  if (deal.kind !== "portfolio") return resolveSwaps(deal);
  return together({
    pool: () => resolvePool({ ...deal, maturity: NEVER_MATURES }),
    copula: () => resolveCopula(deal.model, obligorsOf(deal.pool)),
  });
});

export function scopeOf(deal: Pooled, { model, horizon }: Pick<RiskOptions, "model" | "horizon">): Scope {
  const own = deal.kind === "portfolio" ? deal : undefined;
  const span = horizon ?? own?.horizon;
  if (span && tenorYears(span) === 0) refuse(horizon ? ["options", "horizon"] : ["horizon"], "give a span such as 1y");
  if (deal.model.correlation === undefined)
    refuse(["model", "baseCorrelation"], "is no model of the pool's loss; replace it with a correlation");
  return { deal, years: span ? tenorYears(span) : 1, lossModel: model ?? own?.lossModel ?? "default" };
}

export const exposuresOf = oncePer((scope: Scope): Exposures => {
  const { deal, years } = scope;
  const { pool, copula } = poolOf(deal);
  const lives = pool.assets.map(({ maturity }) => Math.min(years, yearsBetween(deal.asOf, maturity)));
  const paysDown =
    deal.kind === "cash-cdo" &&
    (deal.pool.cpr > 0 || pool.assets.some(({ amortization }) => amortization !== undefined));
  const funding = deal.market ? Math.expm1(dealDiscount(deal.market, deal.asOf).integral(1)) : 0;
  return {
    ...scope,
    pool,
    model: defaultModel(pool, copula, deal.asOf, [deal.asOf + 365 * years]),
    pds: pool.assets.map(({ credit }, i) => credit.curve.pd(lives[i])),
    incomes: pool.assets.map(
      ({ par, spread, coupon }, i) => par * lives[i] * (spread ?? (coupon === undefined ? 0 : coupon - funding)),
    ),
    curveBasis: pool.curveBasis,
    warnings: [
      ...(paysDown
        ? ["exposures are held at today's par until they mature; prepayment and amortisation are not counted"]
        : []),
      ...modelWarnings(deal.model),
      ...limitWarnings(pool, deal.asOf, deal.pool.limits),
    ],
  };
});

export const meanLosses = ({ assets }: Pool): number[] => assets.map(({ par, recovery }) => par * (1 - recovery.mean));

/** The obligors, then the ratings, then the industries; and for each asset its place in each of the three. */
export interface Entities {
  readonly names: readonly { readonly by: "obligors" | "ratings" | "industries"; readonly name: string }[];
  readonly places: readonly (readonly number[])[];
}

export const entitiesOf = oncePer(({ assets }: Pool): Entities => {
  const names: Entities["names"][number][] = [];
  const placesBy = (
    by: Entities["names"][number]["by"],
    nameOf: (asset: Asset) => string,
    keyOf = (name: string): string => name,
  ): number[] => {
    const { firsts, indexOf } = distinctBy(assets.map(nameOf), keyOf);
    const offset = names.length;
    for (const name of firsts) names.push({ by, name });
    return indexOf.map((index) => offset + index);
  };
  const columns = [
    placesBy("obligors", ({ obligor }) => obligor),
    placesBy(
      "ratings",
      ({ rating }) => rating ?? "Unrated",
      (name) => readRating(name) ?? name,
    ),
    placesBy("industries", ({ industry }) => industry ?? "None given", industryKey),
  ];
  return { names, places: assets.map((_, asset) => columns.map((each) => each[asset])) };
});

export function byEntity({ names, places }: Entities, byAsset: ArrayLike<number>): number[] {
  const sums = names.map(() => 0);
  places.forEach((own, asset) => own.forEach((place) => (sums[place] += byAsset[asset])));
  return sums;
}

/** By entity, in currency. All but `el` need only be in proportion: they are scaled to their totals. */
export interface Parts {
  readonly el: readonly number[];
  readonly ul: readonly number[];
  readonly var: readonly number[];
  readonly es: readonly number[];
  /** How far each falls without the entity. */
  readonly without?: readonly ({ readonly var: number; readonly es: number } | undefined)[];
}

/** What a model finds of the pool's loss, in currency. */
export interface Losses {
  readonly el: Estimate;
  readonly ul: Estimate;
  readonly distribution: Distribution;
  /** Where the model does better than its distribution's atoms. */
  readonly tailAt?: (level: number) => { quantile: number; shortfall: number };
  readonly run: Run;
  readonly warnings?: readonly string[];
}

export const exactly = (atoms: Atoms): Distribution => ({ atoms, estimator: (figure) => exact(figure(atoms)) });

/** Weighted values in any order, as a distribution. */
export function atomsOf(values: ArrayLike<number>, weights: ArrayLike<number>): Atoms {
  const order = tabulate(values.length, (i) => i).sort((a, b) => values[a] - values[b]);
  const whole = sumBy(order, (i) => weights[i]);
  return { values: order.map((i) => values[i]), probabilities: order.map((i) => weights[i] / whole) };
}
