import { priceCash } from "../cash/price.js";
import { type CashPrice, cashPriceSchema } from "../cash/results.js";
import { cashPriceReport } from "../report/cash.js";
import type { SimulationOptions } from "../simulation/options.js";
import type { Implementation } from "./operation.js";

export const price: Implementation<SimulationOptions, CashPrice> = {
  result: cashPriceSchema,
  run: (deal, options, context) => priceCash(deal.as("price", "cash-cdo"), options, context),
  report: cashPriceReport,
};
