import { type Day, tenorYears, yearsBetween } from "../dates/day.js";
import { type Path, refuse } from "../terms/problems.js";
import { from, inDateOrder } from "./points.js";
import { hazardOf, RateCurve } from "./rate-curve.js";
import type { CreditCurveTerms } from "./schema.js";

/** Constant hazard between the points, the last one continued. A tenor of `5y` is exactly five years. */
function cumulativeCurve(table: NonNullable<CreditCurveTerms["cumulative"]>, asOf: Day, path: Path): RateCurve {
  const points = inDateOrder(table, path, from(asOf)).filter(({ day, pd }) => day !== asOf || pd > 0);
  if (points.length === 0) refuse(path, "give at least one point after asOf");
  points.forEach(({ day, pd, path }, i) => {
    if (day <= asOf) refuse(path, "give a date after asOf");
    if (i > 0 && pd < points[i - 1].pd)
      refuse([...path, "pd"], "a cumulative probability cannot fall; check this point and the one before");
  });
  const years = points.map(({ tenor, day }) => (tenor ? tenorYears(tenor) : yearsBetween(asOf, day)));
  if (years.some((time, i) => time <= years[i - 1])) refuse(path, "two points fall at the same time; keep one");
  const survival = points.map(({ pd }) => 1 - pd);
  return RateCurve.through(years, survival);
}

export function creditCurve(terms: CreditCurveTerms, asOf: Day, path: Path): RateCurve {
  if (terms.cumulative) return cumulativeCurve(terms.cumulative, asOf, [...path, "cumulative"]);
  return RateCurve.flat(terms.hazard ?? hazardOf(terms.pd ?? 0));
}
