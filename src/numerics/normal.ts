import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";

/** A continuous distribution, symmetric about zero. */
export interface Law {
  readonly cdf: (x: number) => number;
  /** Infinite at 0 and 1. */
  readonly quantile: (p: number) => number;
}

export const normalCdf = (x: number): number => 0.5 * erfc(-x * Math.SQRT1_2);
export const normalQuantile = (p: number): number => -Math.SQRT2 * erfcinv(2 * p);
export const normalPdf = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);

const [TABLE_REACH, TABLE_DENSITY] = [9, 128];
/** The distribution function at each point of a grid, and its slope over one step. */
let table: Float64Array | undefined;

/** Several times as fast as `normalCdf`, by Hermite cubics: within 1e-11, and to seven digits in the lower tail. */
export function quickNormalCdf(x: number): number {
  if (!(x > -TABLE_REACH)) return 0;
  if (x >= TABLE_REACH) return 1;
  table ??= Float64Array.from({ length: 4 * TABLE_REACH * TABLE_DENSITY + 4 }, (_, i) => {
    const point = (i >> 1) / TABLE_DENSITY - TABLE_REACH;
    return i % 2 === 0 ? normalCdf(point) : normalPdf(point) / TABLE_DENSITY;
  });
  const position = (x + TABLE_REACH) * TABLE_DENSITY;
  const at = 2 * (position | 0);
  const t = position - (position | 0);
  const rise = table[at + 2] - table[at];
  const bend = table[at + 1] + table[at + 3] - 2 * rise;
  return table[at] + t * (table[at + 1] + t * (rise - table[at + 1] - bend + t * bend));
}

export const normal: Law = { cdf: normalCdf, quantile: normalQuantile };
