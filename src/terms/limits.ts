/** The largest inputs that are accepted, all well above real use. */
export const LIMITS = {
  assets: 100_000,
  tranches: 50,
  fees: 50,
  steps: 500,
  periods: 720,
  /** Assets times periods: the size of a cash deal's table of flows. */
  assetPeriods: 12_000_000,
  curvePoints: 20_000,
  /** Rows of a correlation matrix. */
  matrix: 1000,
  paths: 1_000_000_000,
} as const;
