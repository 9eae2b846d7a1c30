import type * as z from "zod";
import { rateSource } from "../curves/market.js";
import { creditKeys } from "../curves/schema.js";
import { modelSchema } from "../defaults/schema.js";
import { couponKeys, creditAssetKeys, poolKeys, poolRules } from "../pool/schema.js";
import { header, scheduleKeys } from "../terms/header.js";
import { LIMITS } from "../terms/limits.js";
import { atMostOne, exactlyOne, listOf, needs, terms } from "../terms/shapes.js";
import { amount, flag, label, multiple, positiveAmount, positiveRate, share, tenor } from "../terms/units.js";

const fee = terms({
  name: label,
  amount: amount.optional().describe("A year"),
  rate: positiveRate.optional().describe("A year, on performing par"),
  subordinated: flag.default(false),
}).check(exactlyOne("amount", "rate"));

const tranche = terms({
  name: label,
  par: positiveAmount,
  ...couponKeys,
  oc: multiple.optional().describe("The overcollateralisation trigger"),
  ic: multiple.optional().describe("The interest coverage trigger"),
  deferrable: flag.optional().describe("A late coupon is not a default"),
  pariPassu: label.optional().describe("The note just above, with which this one ranks equally"),
  residual: flag.optional().describe("Takes whatever is left"),
}).check(atMostOne("coupon", "spread"), needs("floor", "spread"));

export const cashCdoSchema = terms({
  ...header("cash-cdo"),
  ...scheduleKeys,
  market: terms({
    index: rateSource.optional().describe("What floating coupons pay over. Flat: a simple rate"),
    discount: rateSource.describe("Flat: continuously compounded"),
  }),
  ...creditKeys,
  pool: terms({
    ...poolKeys({ ...creditAssetKeys, ...couponKeys }),
    cpr: share.default(0).describe("The annual prepayment rate"),
    recoveryLag: tenor.optional().describe("Rounded up to whole periods"),
  }).check(...poolRules()),
  model: modelSchema,
  fees: listOf(fee, 0, LIMITS.fees).default([]),
  tranches: listOf(tranche, 1, LIMITS.tranches).describe("Most senior first; the residual last"),
});

export type CashCdo = z.output<typeof cashCdoSchema>;
