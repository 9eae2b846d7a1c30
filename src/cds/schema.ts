import * as z from "zod";
import { creditCurveKeys, creditKeys, CURVE_SOURCES, curveRules, quoteSchema, upfrontRate } from "../curves/schema.js";
import { modelSchema } from "../defaults/schema.js";
import { calendarKeys, header } from "../terms/header.js";
import { withTable } from "../terms/reading.js";
import { estimate, resultHeader, runSchema } from "../terms/results.js";
import { atMostOne, exactlyOne, terms } from "../terms/shapes.js";
import { correlation, date, flag, label, positiveAmount, positiveRate, share, tenor } from "../terms/units.js";
import { fundedSchema, linkedNoteSchema, swapMarket } from "./note.js";

const nameKeys = { ...creditCurveKeys, curve: label.optional().describe("The name of one of the deal's curves") };

export const cdsSchema = terms({
  ...header("cds"),
  maturity: date.optional(),
  tenor: tenor.optional().describe("A standard tenor, such as 5y, in place of `maturity`"),
  notional: positiveAmount,
  coupon: positiveRate.describe("The running premium"),
  accrualOnDefault: flag.default(true),
  funded: fundedSchema,
  ...calendarKeys,
  reference: withTable({
    ...nameKeys,
    quotedSpread: quoteSchema.shape.spread.describe("Stands for a flat hazard"),
    upfront: upfrontRate.optional().describe("This contract's clean price, as a share of notional"),
  }).check(exactlyOne(...CURVE_SOURCES, "curve", "quotedSpread", "upfront"), ...curveRules()),
  seller: withTable({
    ...nameKeys,
    quotedSpread: quoteSchema.shape.spread,
    copula: modelSchema.shape.copula,
    dof: modelSchema.shape.dof,
    correlation: correlation.describe("Of its latent variable with the reference's"),
    paidShare: share.default(0).describe("Of the protection, if the seller has defaulted first"),
  })
    .check(exactlyOne(...CURVE_SOURCES, "curve", "quotedSpread"), ...curveRules())
    .optional()
    .describe("A protection seller that can default"),
  market: swapMarket,
  ...creditKeys,
}).check(exactlyOne("maturity", "tenor"), atMostOne("funded", "seller"));

export type Cds = z.output<typeof cdsSchema>;

export const cdsPriceSchema = z.object({
  ...resultHeader("cds"),
  maturity: z.string(),
  settlement: z.string(),
  accrualStart: z.string(),
  notional: z.number(),
  coupon: z.number(),
  recovery: z.number(),
  protectionLeg: estimate.describe("In currency, on the trade date"),
  premiumLeg: estimate.describe("In currency, on the trade date, clean of the accrued rebate"),
  riskyAnnuity: estimate.describe("The premium leg at a coupon of 1, per unit of notional"),
  fairSpread: estimate,
  quotedSpread: estimate.optional().describe("The conventional spread with the same upfront, where there is one"),
  upfront: estimate.describe("Clean, in currency, at cash settlement; positive when the buyer pays"),
  pointsUpfront: estimate.describe("upfront / notional"),
  accrued: estimate.describe("In currency; the seller rebates it"),
  cashAmount: estimate.describe("upfront - accrued: what the buyer pays"),
  pd: estimate.describe("Of the reference, to maturity"),
  cs01: estimate.optional().describe("The buyer's gain if the reference's spreads rise 1bp"),
  ir01: estimate.optional().describe("The buyer's gain if rates rise 1bp"),
  recovery01: estimate.optional().describe("The buyer's gain if recovery rises one point, with spreads held"),
  jumpToDefault: estimate.describe("The buyer's gain if the reference defaults now"),
  sellerRisk: estimate.optional().describe("What the seller's own default takes off the upfront"),
  note: linkedNoteSchema,
  run: runSchema,
});

export type CdsPrice = z.infer<typeof cdsPriceSchema>;
