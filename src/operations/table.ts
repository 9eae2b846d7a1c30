import { scenarioOptions } from "../cash/options.js";
import { simulationKeys } from "../simulation/options.js";
import { terms } from "../terms/shapes.js";
import { operation } from "./operation.js";

/** Every operation. This file stays light, as `--help` loads it. */
export const OPERATIONS = {
  price: operation({
    summary: "Every tranche's risk and value",
    example: "deals/clo.yaml --paths 200000 --set model.correlation.inter=20%",
    options: terms(simulationKeys),
    load: async () => (await import("./price.js")).price,
  }),
  cashflows: operation({
    summary: "One scenario's ledger, to the cent",
    example: "deals/clo.yaml --cdr 8%",
    options: scenarioOptions,
    load: async () => (await import("./cashflows.js")).cashflows,
  }),
  check: operation({
    summary: "Check a deal, and list every problem",
    example: "deals/clo.yaml",
    options: terms({}),
    load: async () => (await import("./check.js")).check,
  }),
};

export type OperationName = keyof typeof OPERATIONS;
