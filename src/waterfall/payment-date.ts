import { accrualIn } from "../dates/day-count.js";
import { type Arithmetic, excess, shareOf, total } from "../numerics/arithmetic.js";
import { couponRate } from "../pool/coupon.js";
import type { Period, PoolFlow } from "../pool/flows.js";
import { collect, type Collections } from "./collections.js";
import { type Coverage, icCure, ocCure, overCovered, owed } from "./coverage.js";
import { mapState, type State } from "./state.js";
import type { Class, Source, Step, Structure } from "./structure.js";

export interface Payment<N> {
  readonly source: Source;
  readonly pays: "fee" | "interest" | "deferred" | "principal" | "residual";
  /** A place among the fees or the notes. */
  readonly payee: number;
  readonly amount: N;
  /** The step that made it: `cure` marks a diversion. */
  readonly step: Step;
}

export interface TestOutcome<N> extends Coverage<N> {
  /** How much smaller the denominator would have to be for the test to pass. */
  readonly shortfall: N;
  /** The redemption due when the waterfall first reached the test. */
  cure?: N;
  curePaid: N;
}

export interface PeriodOutcome<N> {
  readonly collections: Collections<N>;
  readonly tests: readonly TestOutcome<N>[];
  readonly payments: readonly Payment<N>[];
  readonly state: State<N>;
}

/** Each note's interest for the period on one unit. */
export function couponsOf<N>(m: Arithmetic<N>, { notes, dayCount }: Structure, { start, end, indexRate }: Period): N[] {
  return notes.map((note) =>
    m.mul(couponRate(m, note, indexRate), accrualIn(m, note.dayCount ?? dayCount, start, end)),
  );
}

/** The rules of one payment date. They never branch on an amount: the ledger runs them, and the kernel compiles them. */
class PaymentDate<N> implements PeriodOutcome<N> {
  readonly state: State<N>;
  readonly collections: Collections<N>;
  readonly tests: TestOutcome<N>[];
  readonly payments: Payment<N>[] = [];
  private readonly coupons: N[];
  /** By note: current interest not yet paid or deferred. */
  private readonly current: N[];
  /** By source. */
  private readonly cash: N[];
  /** Interest deferred so far on this date. */
  private deferring: N;
  private source: Source = "interest";
  private step: Step = { pay: "residual" };

  constructor(
    private readonly m: Arithmetic<N>,
    private readonly structure: Structure,
    period: Period,
    private readonly final: boolean,
    opening: State<N>,
    flow: PoolFlow<N>,
  ) {
    const state = (this.state = mapState(opening, (amount) => amount));
    const { interest, principal, openingPar, collateral } = (this.collections = collect(m, state, flow, final));
    this.cash = [interest, principal];
    this.deferring = m.zero;

    const accrual = accrualIn(m, structure.dayCount, period.start, period.end);
    structure.fees.forEach(({ amount = 0, rate }, fee) => {
      const due = rate === undefined ? m.mul(accrual, m.of(amount)) : m.mul(m.mul(accrual, m.of(rate)), openingPar);
      state.fees[fee] = m.add(state.fees[fee], m.round(due));
    });
    this.coupons = couponsOf(m, structure, period);
    this.current = this.coupons.map((coupon, note) => m.round(m.mul(owed(m, state, note), coupon)));

    const income = excess(
      m,
      interest,
      total(
        m,
        state.fees.filter((_, fee) => !structure.fees[fee].subordinated),
      ),
    );
    this.tests = structure.tests.map((test) => {
      const numerator = test.kind === "oc" ? collateral : income;
      const denominator = overCovered(m, test, (note) =>
        test.kind === "oc" ? owed(m, state, note) : this.current[note],
      );
      return {
        numerator,
        denominator,
        shortfall: m.sub(denominator, m.div(numerator, m.of(test.trigger))),
        curePaid: m.zero,
      };
    });
  }

  /** The cash of the waterfall under way. */
  private get funds(): N {
    return this.cash[Number(this.source === "principal")];
  }

  private set funds(amount: N) {
    this.cash[Number(this.source === "principal")] = amount;
  }

  settle(): this {
    for (this.source of ["interest", "principal"] as const) {
      for (this.step of this.structure.waterfalls[this.source]) this.take(this.step);
    }
    this.defer([...this.current.keys()]);
    return this;
  }

  private take(step: Step): void {
    const { m, state } = this;
    switch (step.pay) {
      case "fee":
        return this.pay("fee", state.fees, step.fees);
      case "interest":
        this.pay("interest", this.current, step.notes);
        return this.pay(
          "deferred",
          state.deferred,
          step.notes.filter((note) => !this.structure.notes[note].deferrable),
        );
      case "deferred":
        this.defer(step.notes);
        return this.pay("deferred", state.deferred, step.notes);
      case "principal":
        this.defer(step.notes);
        return this.redeem(step.notes);
      case "cure": {
        // Only a test that failed at the start, or interest deferred since, can call for a cure.
        const need = step.tests.reduce((most, test) => m.max(most, this.tests[test].shortfall), this.deferring);
        return m.whenNeeded(need, [this.cash, state.deferred, state.balances], () => this.cure(step.tests));
      }
      case "residual":
        return this.release();
    }
  }

  /** Pays claims that rank equally, in proportion, as far as the cash goes. */
  private pay(pays: Payment<N>["pays"], claims: N[], payees: readonly number[]): void {
    const { m, source, step } = this;
    if (payees.length === 0) return;
    let claimed = total(
      m,
      payees.map((payee) => claims[payee]),
    );
    let left = m.lesser(this.funds, claimed);
    this.funds = m.sub(this.funds, left);
    payees.forEach((payee, i) => {
      const claim = claims[payee];
      // The last takes what rounding leaves, so that the shares sum to the payment.
      const share = i === payees.length - 1 ? left : m.round(m.mul(claim, shareOf(m, left, claimed)));
      const amount = payees.length === 1 ? share : m.max(m.min(share, claim), m.zero);
      [claims[payee], claimed, left] = [m.sub(claim, amount), m.sub(claimed, claim), m.sub(left, amount)];
      this.payments.push({ source, pays, payee, amount, step });
    });
  }

  private defer(notes: Class): void {
    for (const note of notes) {
      this.state.deferred[note] = this.m.add(this.state.deferred[note], this.current[note]);
      this.deferring = this.m.add(this.deferring, this.current[note]);
      this.current[note] = this.m.zero;
    }
  }

  private redeem(notes: Class): void {
    this.pay("deferred", this.state.deferred, notes);
    this.pay("principal", this.state.balances, notes);
  }

  /** Lets `spend` use at most `limit` of the cash, and gives that budget back. It must use all of it. */
  private within(limit: N, spend: () => void): N {
    const { m } = this;
    const budget = m.lesser(this.funds, limit);
    const rest = m.sub(this.funds, budget);
    this.funds = budget;
    spend();
    this.funds = rest;
    return budget;
  }

  private cure(which: readonly number[]): void {
    const { m, state, structure } = this;
    const cures = which.map((index) => {
      const [test, { numerator }] = [structure.tests[index], this.tests[index]];
      return m.round(
        test.kind === "oc" ? ocCure(m, state, test, numerator) : icCure(m, state, test, numerator, this.coupons),
      );
    });
    const depth = Math.max(...which.map((index) => structure.tests[index].covers.length));
    const largest = cures.reduce((a, b) => m.max(a, b));
    const paid = this.within(largest, () => structure.classes.slice(0, depth).forEach((notes) => this.redeem(notes)));
    which.forEach((index, i) => {
      const outcome = this.tests[index];
      outcome.cure ??= cures[i];
      outcome.curePaid = m.add(outcome.curePaid, m.min(cures[i], paid));
    });
  }

  /** On the final date, leftover interest joins the principal proceeds. */
  private release(): void {
    const { m, cash, source, step } = this;
    if (source === "interest" && this.final) cash[1] = m.add(cash[1], this.funds);
    else this.payments.push({ source, pays: "residual", payee: 0, amount: this.funds, step });
    this.funds = m.zero;
  }
}

export function settlePeriod<N>(...args: ConstructorParameters<typeof PaymentDate<N>>): PeriodOutcome<N> {
  return new PaymentDate(...args).settle();
}

/** The sum of the payments that `wanted` picks. */
export function paidOut<N>(
  m: Arithmetic<N>,
  { payments }: PeriodOutcome<N>,
  wanted: (payment: Payment<N>) => boolean,
): N {
  return total(
    m,
    payments.filter(wanted).map(({ amount }) => amount),
  );
}

export const toNote =
  (note: number) =>
  <N>({ pays, payee }: Payment<N>): boolean =>
    payee === note && (pays === "interest" || pays === "deferred" || pays === "principal");
