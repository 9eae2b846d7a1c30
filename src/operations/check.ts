import * as z from "zod";
import { titleOf } from "../report/common.js";
import { headerOf } from "../terms/provenance.js";
import { resultHeader } from "../terms/results.js";
import type { Implementation } from "./operation.js";

const checkSchema = z.object({ ...resultHeader("check"), dealKind: z.string() });

export type Check = z.infer<typeof checkSchema>;

export const check: Implementation<object, Check> = {
  result: checkSchema,
  run: (deal) => ({ ...headerOf("check", deal.terms, deal), dealKind: deal.kind }),
  report: (result) => ({ title: titleOf(result), facts: [`A valid ${result.dealKind}.`], tables: [] }),
};
