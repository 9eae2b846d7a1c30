import * as z from "zod";
import { priceCash } from "../cash/price.js";
import { cashPriceSchema } from "../cash/results.js";
import { priceCds } from "../cds/price.js";
import { cdsPriceSchema } from "../cds/schema.js";
import { cashPriceReport } from "../report/cash.js";
import { cdsReport, swapsReport } from "../report/swaps.js";
import { type PriceOptions, unsampledWarnings } from "../simulation/options.js";
import { priceSwaps } from "../synthetic/price.js";
import { basketPriceSchema, syntheticPriceSchema } from "../synthetic/results.js";
import { refuse } from "../terms/problems.js";
import type { Implementation } from "./operation.js";

const priceSchema = z.discriminatedUnion("kind", [
  cashPriceSchema,
  syntheticPriceSchema,
  basketPriceSchema,
  cdsPriceSchema,
]);

export type Price = z.infer<typeof priceSchema>;

export const price: Implementation<PriceOptions, Price> = {
  result: priceSchema,
  run(deal, options, context) {
    const terms = deal.as("price", "cash-cdo", "synthetic-cdo", "basket", "cds");
    if (terms.kind === "basket" || terms.kind === "synthetic-cdo") return priceSwaps(terms, options, context);
    const { method = "auto" } = options;
    const only = terms.kind === "cds" ? "analytic" : "monte-carlo";
    if (method !== "auto" && method !== only)
      refuse(["options", "method"], `a ${terms.kind} has one method; use ${only}`);
    if (terms.kind === "cds") return priceCds(terms, unsampledWarnings(options));
    if (options.sensitivities)
      refuse(["options", "sensitivities"], "a cash-cdo has no CS01; use `sweep` to move one of its keys");
    return priceCash(terms, options, context);
  },
  report: (result) =>
    result.kind === "cash-cdo"
      ? cashPriceReport(result)
      : result.kind === "cds"
        ? cdsReport(result)
        : swapsReport(result),
};
