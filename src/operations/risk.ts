import { POOLED } from "../input/kinds.js";
import type { RiskOptions } from "../portfolio/options.js";
import { type Risk, riskSchema } from "../portfolio/results.js";
import { measureRisk } from "../portfolio/risk.js";
import { riskReport } from "../report/portfolio.js";
import type { Implementation } from "./operation.js";

export const risk: Implementation<RiskOptions, Risk> = {
  result: riskSchema,
  run: (deal, options, context) => measureRisk(deal.as("risk", ...POOLED), options, context),
  report: riskReport,
};
