import { scenarioOptions } from "../cash/options.js";
import { priceKeys } from "../simulation/options.js";
import { LIMITS } from "../terms/limits.js";
import { listOf, terms } from "../terms/shapes.js";
import { choice, tenor } from "../terms/units.js";
import { operation } from "./operation.js";

/** Every operation. This file stays light, as `--help` loads it. */
export const OPERATIONS = {
  price: operation({
    summary: "Every tranche's or swap's risk and value",
    example: "deals/clo.yaml --paths 200000 --set model.correlation.inter=20%",
    options: terms(priceKeys),
    load: async () => (await import("./price.js")).price,
  }),
  cashflows: operation({
    summary: "One scenario's ledger, to the cent",
    example: "deals/clo.yaml --cdr 8%",
    options: scenarioOptions,
    load: async () => (await import("./cashflows.js")).cashflows,
  }),
  curve: operation({
    summary: "The credit and discount curves of a curve file or a deal",
    example: "curves/cds-quotes.yaml --tenor 1y --tenor 5y",
    options: terms({
      tenor: listOf(tenor, 1, LIMITS.quotes)
        .optional()
        .meta({ title: "span", description: "show the curves here; may be repeated" }),
    }),
    load: async () => (await import("./curve.js")).curve,
  }),
  calibrate: operation({
    summary: "Base and compound correlations from tranche quotes",
    example: "deals/quoted-tranches.yaml",
    options: terms({
      method: choice(["analytic", "large-pool"])
        .optional()
        .meta({ description: "how tranches are priced (default analytic)" }),
    }),
    load: async () => (await import("./calibrate.js")).calibrate,
  }),
  check: operation({
    summary: "Check a deal, and list every problem",
    example: "deals/clo.yaml",
    options: terms({}),
    load: async () => (await import("./check.js")).check,
  }),
};

export type OperationName = keyof typeof OPERATIONS;
