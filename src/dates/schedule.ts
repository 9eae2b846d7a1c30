import { addMonths, type Day, monthEnd } from "./day.js";

export const MONTHS_PER_PERIOD = { monthly: 1, quarterly: 3, semiannual: 6, annual: 12 } as const;
export type Frequency = keyof typeof MONTHS_PER_PERIOD;

export const periodsPerYear = (frequency: Frequency): number => 12 / MONTHS_PER_PERIOD[frequency];

/** The share that leaves in each period, at a constant annual rate such as a CPR or a CDR. */
export const perPeriod = (annual: number, frequency: Frequency): number =>
  1 - (1 - annual) ** (1 / periodsPerYear(frequency));

export interface ScheduleTerms {
  readonly asOf: Day;
  readonly maturity: Day;
  readonly frequency: Frequency;
  readonly firstPayment?: Day;
  readonly endOfMonth?: boolean;
}

/** Each date is a whole number of periods from the anchor, so 31 January does not decay to the 28th. */
export function paymentDates({ asOf, maturity, frequency, firstPayment, endOfMonth }: ScheduleTerms): Day[] {
  const dates: Day[] = [];
  for (let count = firstPayment === undefined ? 1 : 0; ; count++) {
    const rolled = addMonths(firstPayment ?? asOf, count * MONTHS_PER_PERIOD[frequency]);
    const date = endOfMonth && count > 0 ? monthEnd(rolled) : rolled;
    if (date >= maturity) return [...dates, maturity];
    dates.push(date);
  }
}
