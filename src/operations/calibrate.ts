import { trancheCalibrationReport } from "../report/swaps.js";
import { calibrateTranches } from "../synthetic/calibrate.js";
import { type TrancheCalibration, trancheCalibrationSchema } from "../synthetic/results.js";
import type { Implementation } from "./operation.js";

export const calibrate: Implementation<{ method?: "analytic" | "large-pool" }, TrancheCalibration> = {
  result: trancheCalibrationSchema,
  run: (deal, { method }) => calibrateTranches(deal.as("calibrate", "synthetic-cdo"), method === "large-pool"),
  report: trancheCalibrationReport,
};
