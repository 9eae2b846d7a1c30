import type { Day } from "../dates/day.js";
import { accrualIn, type DayCount } from "../dates/day-count.js";
import type { Arithmetic } from "../numerics/arithmetic.js";
import { memoize } from "../numerics/memo.js";
import type { Asset } from "./assets.js";
import { couponRate } from "./coupon.js";

export interface Period {
  /** Where interest starts to accrue. */
  readonly start: Day;
  /** The payment date. */
  readonly end: Day;
  readonly indexRate: number;
}

export interface Timeline {
  readonly periods: readonly Period[];
  readonly dayCount: DayCount;
  /** The share of par prepaid each period. */
  readonly prepayment: number;
}

/** What an asset pays in a period if it does not default, and its par afterwards. */
export interface AssetFlow<N> {
  readonly interest: N;
  readonly closing: N;
}

/** Gives an asset's flows, from the first period to the one in which it matures or is sold. */
export function assetScheduler<N>(m: Arithmetic<N>, timeline: Timeline): (asset: Asset) => AssetFlow<N>[] {
  const { periods } = timeline;
  const kept = m.sub(m.of(1), m.of(timeline.prepayment));
  const accruals = memoize((dayCount: DayCount) => periods.map(({ start, end }) => accrualIn(m, dayCount, start, end)));
  return (asset) => {
    const dayCount = asset.dayCount ?? timeline.dayCount;
    const whole = accruals(dayCount);
    const flows: AssetFlow<N>[] = [];
    let par = m.of(asset.par);
    let rate = m.zero;
    for (let t = 0; ; t++) {
      const { start, end, indexRate } = periods[t];
      if (indexRate !== periods[t - 1]?.indexRate) rate = couponRate(m, asset, indexRate);
      const fraction = asset.maturity < end ? accrualIn(m, dayCount, start, asset.maturity) : whole[t];
      const interest = m.mul(m.mul(par, rate), fraction);
      const last = asset.maturity <= end || t === periods.length - 1;
      par = last ? m.zero : m.mul(par, kept);
      flows.push({ interest, closing: par });
      if (last) return flows;
    }
  };
}

/** What the pool does in one period. The par it repays is the opening par, less `defaulted` and `closing`. */
export interface PoolFlow<N> {
  readonly interest: N;
  /** Performing par at the period's end. */
  readonly closing: N;
  /** Par that defaults in the period. */
  readonly defaulted: N;
  /** What that par will recover. */
  readonly recovery: N;
}

/** An asset's default, in a period counted from 0. */
export interface AssetDefault {
  readonly period: number;
  readonly recovery: number;
}

/** The pool's flows, with the mean recovery on all its opening par beside them. */
export type Projection<N> = PoolFlow<N> & { readonly recoverable: N };

export function projectPool<N>(
  m: Arithmetic<N>,
  assets: readonly Asset[],
  timeline: Timeline,
  defaults: ReadonlyMap<Asset, AssetDefault> = new Map(),
): Projection<N>[] {
  const { zero } = m;
  const sums = timeline.periods.map(() => ({
    interest: zero,
    closing: zero,
    defaulted: zero,
    recovery: zero,
    recoverable: zero,
  }));
  const scheduleOf = assetScheduler(m, timeline);
  for (const asset of assets) {
    const failure = defaults.get(asset);
    const meanRecovery = m.of(asset.recovery.mean);
    let opening = m.of(asset.par);
    for (const [t, { interest, closing }] of scheduleOf(asset).entries()) {
      const sum = sums[t];
      if (t === failure?.period) {
        sum.defaulted = m.add(sum.defaulted, opening);
        sum.recovery = m.add(sum.recovery, m.mul(opening, m.of(failure.recovery)));
        break;
      }
      sum.interest = m.add(sum.interest, interest);
      sum.closing = m.add(sum.closing, closing);
      sum.recoverable = m.add(sum.recoverable, m.mul(opening, meanRecovery));
      opening = closing;
    }
  }
  return sums;
}

/** The flows when, in each period, the share `rates[t]` of every performing asset defaults. */
export function withDefaultRates<N>(
  m: Arithmetic<N>,
  par: N,
  scheduled: readonly Projection<N>[],
  rates: readonly number[],
): PoolFlow<N>[] {
  let surviving = m.of(1);
  return scheduled.map(({ interest, closing, recoverable }, t) => {
    const failing = m.mul(surviving, m.of(rates[t]));
    surviving = m.sub(surviving, failing);
    return {
      interest: m.mul(interest, surviving),
      closing: m.mul(closing, surviving),
      defaulted: m.mul(t === 0 ? par : scheduled[t - 1].closing, failing),
      recovery: m.mul(recoverable, failing),
    };
  });
}
