import type { Arithmetic } from "../numerics/arithmetic.js";
import { tabulate } from "../numerics/arrays.js";
import type { Structure } from "./structure.js";

/** All that one period hands to the next. Every field is a list of amounts, so the kernel can hold it as columns. */
export interface State<N> {
  /** One entry: the performing par. */
  readonly par: N[];
  /** By note: principal not yet repaid. */
  readonly balances: N[];
  /** By note: interest not paid when due. */
  readonly deferred: N[];
  /** By fee: what is unpaid. */
  readonly fees: N[];
  /** Recoveries to come, the nearest first. */
  readonly recoveries: N[];
}

export function openingState<N>(m: Arithmetic<N>, { notes, fees, recoveryLag }: Structure, par: N): State<N> {
  return {
    par: [m.round(par)],
    balances: notes.map((note) => m.round(m.of(note.par))),
    deferred: notes.map(() => m.zero),
    fees: fees.map(() => m.zero),
    recoveries: tabulate(recoveryLag, () => m.zero),
  };
}

export function mapState<A, B>(state: State<A>, change: (amount: A) => B): State<B> {
  const entries = Object.entries(state) as [string, A[]][];
  return Object.fromEntries(entries.map(([key, amounts]) => [key, amounts.map(change)])) as unknown as State<B>;
}

export const amountsOf = <N>(state: State<N>): N[] => (Object.values(state) as N[][]).flat();
