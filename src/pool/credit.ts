import { creditCurve } from "../curves/credit.js";
import { hazardOf, RateCurve } from "../curves/rate-curve.js";
import { idealizedCurve, RATINGS, readRating } from "../curves/ratings.js";
import type { CreditCurveTerms } from "../curves/schema.js";
import type { Day } from "../dates/day.js";
import { memoize } from "../numerics/memo.js";
import { type Path, quote, refuse, suggest } from "../terms/problems.js";
import type { AssetTerms } from "./schema.js";

/** The parts of a deal that its credit curves come from. */
export interface CreditContext {
  readonly asOf: Day;
  readonly curves?: Readonly<Record<string, CreditCurveTerms>>;
  readonly ratingTable?: { readonly ratings?: Readonly<Record<string, CreditCurveTerms>> };
}

export type CreditTerms = Pick<AssetTerms, "pd" | "hazard" | "curve" | "rating">;

/** Finds the curve that an asset's terms ask for. Equal terms get the same curve object. */
export function curveFinder({
  asOf,
  curves = {},
  ratingTable,
}: CreditContext): (terms: CreditTerms, path: Path) => RateCurve {
  const build = (all: Readonly<Record<string, CreditCurveTerms>>, path: Path): Map<string, RateCurve> =>
    new Map(Object.entries(all).map(([name, terms]) => [name, creditCurve(terms, asOf, [...path, name])]));
  const named = build(curves, ["curves"]);
  const table = ratingTable && build(ratingTable.ratings ?? {}, ["ratingTable", "ratings"]);
  const tableByNotch = new Map([...(table ?? [])].map(([name, curve]) => [readRating(name), curve]));
  const flat = memoize(
    (hazard: number) => RateCurve.flat(hazard),
    (hazard) => hazard,
    Infinity,
  );

  const byRating = (text: string, path: Path): RateCurve => {
    const rating = readRating(text);
    const curve = table ? (table.get(text) ?? (rating && tableByNotch.get(rating))) : rating && idealizedCurve(rating);
    return (
      curve ??
      refuse(path, `${quote(text)} is not in the rating table; ${suggest(text, [...(table?.keys() ?? RATINGS)])}`)
    );
  };
  return ({ pd, hazard, curve, rating }, path) => {
    if (hazard !== undefined) return flat(hazard);
    if (pd !== undefined) return flat(hazardOf(pd));
    if (curve !== undefined) {
      return (
        named.get(curve) ??
        refuse([...path, "curve"], `no curve is named ${quote(curve)}; ${suggest(curve, [...named.keys()])}`)
      );
    }
    if (rating !== undefined) return byRating(rating, [...path, "rating"]);
    return refuse(path, "no credit curve; give rating, pd, hazard or curve, or a fallback such as pool.assume.rating");
  };
}
