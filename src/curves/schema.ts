import type * as z from "zod";
import { LIMITS } from "../terms/limits.js";
import { exactlyOne, listOf, named, terms } from "../terms/shapes.js";
import { date, label, rate, share, tenor } from "../terms/units.js";

export const hazardRate = rate(0, 100, 5);

const defaultPoint = terms({ date: date.optional(), tenor: tenor.optional(), pd: share }).check(
  exactlyOne("date", "tenor"),
);

export const creditCurveSchema = terms({
  pd: share.optional().describe("The one-year default probability, at a constant hazard"),
  hazard: hazardRate.optional(),
  cumulative: listOf(defaultPoint, 1, LIMITS.curvePoints).optional().describe("Cumulative default probabilities"),
  file: label.optional().describe("A table with the columns of `cumulative`"),
}).check(exactlyOne("pd", "hazard", "cumulative", "file"));

export type CreditCurveTerms = z.output<typeof creditCurveSchema>;

/** The keys with which a deal brings its own credit curves. */
export const creditKeys = {
  curves: named(creditCurveSchema).optional().describe("Credit curves that assets name with `curve`"),
  ratingTable: terms({
    file: label.optional().describe("A table of cumulative default probabilities: a row a rating, a column a tenor"),
    ratings: named(creditCurveSchema).optional(),
  })
    .check(exactlyOne("file", "ratings"))
    .optional()
    .describe("Replaces the idealized default table"),
};
