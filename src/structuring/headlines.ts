import * as z from "zod";
import type { CashPrice } from "../cash/results.js";
import type { CdsPrice } from "../cds/results.js";
import { allowedLoss, type Target } from "../curves/targets.js";
import type { SwapPrice } from "../synthetic/price.js";
import { estimate } from "../terms/results.js";

export const FIGURES = ["pd", "el", "wal", "price", "fairSpread", "upfront", "irr"] as const;

/** The few figures by which one version of a tranche is compared with another. */
export const headlineSchema = z.object({
  name: z.string(),
  par: z.number().optional(),
  ...(Object.fromEntries(FIGURES.map((figure) => [figure, estimate.optional()])) as Record<
    (typeof FIGURES)[number],
    z.ZodOptional<typeof estimate>
  >),
  pdUpperBound: z.number().optional(),
  rating: z.string().optional(),
});

export type Headline = z.infer<typeof headlineSchema>;

export function headlinesOf(result: CashPrice | SwapPrice | CdsPrice): Headline[] {
  if (result.kind === "cds") return [headlineSchema.parse({ ...result, name: "CDS" })];
  if (result.kind === "basket")
    return result.swaps.map((swap) => headlineSchema.parse({ ...swap, name: String(swap.k) }));
  return result.tranches.map((each) => headlineSchema.parse("irr" in each ? { ...each, irr: each.irr.mean } : each));
}

/** Prices the deal with some keys changed. `effort` is the share of the usual paths to spend. */
export type Evaluate = (changes: Readonly<Record<string, unknown>>, effort?: number) => Promise<Headline[]>;

/** How far a tranche's loss is over its target, as a logarithm. At or below 0 it meets it. */
export function overTarget({ el, wal }: Headline, target: Target): number {
  return Math.log(Math.max(el?.value ?? 0, 1e-300) / Math.max(allowedLoss(target, wal?.value ?? 0), 1e-300));
}
