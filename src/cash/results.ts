import * as z from "zod";
import { binsSchema, poolLossSchema } from "../simulation/results.js";
import { estimate, resultHeader, runSchema } from "../terms/results.js";
import { collectionSchema, defaultSchema, paymentSchema, positionSchema, testSchema } from "../waterfall/events.js";

const noteSchema = z.object({
  name: z.string(),
  residual: z.literal(false),
  par: z.number(),
  pd: estimate,
  pdUpperBound: z.number().optional().describe("Given when no path defaulted: the 95% upper confidence bound"),
  lateProbability: estimate.describe("Of ending any period with interest unpaid"),
  el: estimate.describe("Discounted at the note's own coupon, as a share of par"),
  lgd: estimate.describe("el / pd"),
  wal: estimate,
  price: estimate.describe("Expected cash flows on the discount curve, as a share of par"),
  rating: z.string().describe("Indicative: from el and wal. Not an agency's rating"),
  tests: z.array(z.object({ kind: testSchema.shape.kind, trigger: z.number(), failureProbability: estimate })),
});

const residualSchema = z.object({
  name: z.string(),
  residual: z.literal(true),
  par: z.number(),
  totalCash: estimate.describe("Undiscounted, in currency"),
  value: estimate.describe("On the discount curve, in currency"),
  price: estimate.describe("value / par"),
  irr: z.object({
    mean: estimate,
    quantiles: z.array(z.object({ level: z.number(), irr: estimate })),
    histogram: binsSchema,
  }),
});

export const cashPriceSchema = z.object({
  ...resultHeader("cash-cdo"),
  tranches: z.array(z.discriminatedUnion("residual", [noteSchema, residualSchema])),
  pool: poolLossSchema,
  run: runSchema,
});

export const cashflowsSchema = z.object({
  ...resultHeader("cashflows"),
  scenario: z.string(),
  periods: z.array(
    z.object({
      date: z.string(),
      ...collectionSchema.shape,
      defaults: z.array(defaultSchema),
      tests: z.array(testSchema),
      payments: z.array(paymentSchema).describe("Where each unit of cash went, in the order paid"),
      tranches: z.array(positionSchema),
    }),
  ),
  residualIrr: z.number(),
});

export type NoteResult = z.infer<typeof noteSchema>;
export type ResidualResult = z.infer<typeof residualSchema>;
export type CashPrice = z.infer<typeof cashPriceSchema>;
export type Cashflows = z.infer<typeof cashflowsSchema>;
