import { POOLED } from "../input/kinds.js";
import { optimizePortfolio, type Optimum, optimumSchema } from "../portfolio/optimize.js";
import type { OptimizeOptions } from "../portfolio/options.js";
import { optimumReport } from "../report/portfolio.js";
import type { Implementation } from "./operation.js";

export const optimize: Implementation<OptimizeOptions, Optimum> = {
  result: optimumSchema,
  run: (deal, options) => optimizePortfolio(deal.as("optimize", ...POOLED), options),
  report: optimumReport,
};
