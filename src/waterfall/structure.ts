import type { DayCount } from "../dates/day-count.js";
import type { CouponTerms } from "../pool/coupon.js";

export interface Note extends CouponTerms {
  readonly name: string;
  readonly par: number;
  readonly deferrable: boolean;
}

export interface Fee {
  readonly name: string;
  /** A year. */
  readonly amount?: number;
  /** A year, on performing par. */
  readonly rate?: number;
  readonly subordinated: boolean;
}

export interface CoverageTest {
  readonly kind: "oc" | "ic";
  /** The note that carries it. */
  readonly note: number;
  /** The classes that it covers: the note's own, and all above. */
  readonly covers: readonly Class[];
  readonly trigger: number;
}

/** Notes that rank equally, by their places in `Structure.notes`. They share any payment in proportion to their claims. */
export type Class = readonly number[];

export type Step =
  | { readonly pay: "fee"; readonly fees: readonly number[] }
  /** Current interest; then the deferred amount, unless the note may defer. */
  | { readonly pay: "interest"; readonly notes: Class }
  /** The deferred amount, with any current interest still unpaid. */
  | { readonly pay: "deferred"; readonly notes: Class }
  /** The deferred amount, then the balance. */
  | { readonly pay: "principal"; readonly notes: Class }
  /** Redeems notes by seniority until these tests pass. */
  | { readonly pay: "cure"; readonly tests: readonly number[] }
  | { readonly pay: "residual" };

/** Which proceeds a waterfall spends. */
export type Source = "interest" | "principal";

/** A deal's liabilities and its priority of payments. */
export interface Structure {
  /** Most senior first. */
  readonly notes: readonly Note[];
  readonly classes: readonly Class[];
  readonly residual: { readonly name: string; readonly par: number };
  readonly fees: readonly Fee[];
  readonly tests: readonly CoverageTest[];
  readonly waterfalls: Readonly<Record<Source, readonly Step[]>>;
  readonly dayCount: DayCount;
  /** In whole periods. */
  readonly recoveryLag: number;
}
