import { calendarOf, type CalendarTerms } from "./calendar.js";
import { addMonths, type Day, monthEnd } from "./day.js";

export const MONTHS_PER_PERIOD = { monthly: 1, quarterly: 3, semiannual: 6, annual: 12 } as const;
export type Frequency = keyof typeof MONTHS_PER_PERIOD;

export const periodsPerYear = (frequency: Frequency): number => 12 / MONTHS_PER_PERIOD[frequency];

/** The share that leaves in each period, at a constant annual rate such as a CPR or a CDR. */
export const perPeriod = (annual: number, frequency: Frequency): number =>
  1 - (1 - annual) ** (1 / periodsPerYear(frequency));

export interface ScheduleTerms extends CalendarTerms {
  readonly asOf: Day;
  readonly maturity: Day;
  readonly frequency: Frequency;
  readonly firstPayment?: Day;
  readonly lastPayment?: Day;
  readonly endOfMonth?: boolean;
}

/** Each date is a whole number of periods from the anchor, so 31 January does not decay to the 28th. */
function unadjustedDates({ asOf, maturity, frequency, firstPayment, lastPayment, endOfMonth }: ScheduleTerms): Day[] {
  const dates: Day[] = [];
  for (let count = firstPayment === undefined ? 1 : 0; ; count++) {
    const rolled = addMonths(firstPayment ?? lastPayment ?? asOf, count * MONTHS_PER_PERIOD[frequency]);
    const date = endOfMonth && count > 0 ? monthEnd(rolled) : rolled;
    if (date >= maturity) return [...dates, maturity];
    dates.push(date);
  }
}

/** Unadjusted, unless the terms name a calendar, holidays or a rule. */
export function paymentDates(terms: ScheduleTerms): Day[] {
  const dates = unadjustedDates(terms);
  if (!(terms.calendar ?? terms.holidays ?? terms.businessDay)) return dates;
  const { adjust } = calendarOf(terms, "modified-following");
  const adjusted = [...new Set(dates.map(adjust))].filter((date) => date > terms.asOf);
  return adjusted.length > 0 ? adjusted : [terms.maturity];
}
