import { cashflowsOf } from "../cash/cashflows.js";
import type { ScenarioOptions } from "../cash/options.js";
import { type Cashflows, cashflowsSchema } from "../cash/results.js";
import { cashflowsReport } from "../report/cashflows.js";
import type { Implementation } from "./operation.js";

export const cashflows: Implementation<ScenarioOptions, Cashflows> = {
  result: cashflowsSchema,
  run: (deal, options) => cashflowsOf(deal.as("cashflows", "cash-cdo"), options),
  report: cashflowsReport,
};
