import fc from "fast-check";
import { expect, test } from "vitest";
import { cashTilt } from "../../src/cash/engine.ts";
import { Machine } from "../../src/cash/machine.ts";
import { resolveCash } from "../../src/cash/resolve.ts";
import { SampledFlows } from "../../src/cash/sampled-flows.ts";
import { cashflows, parseDeal } from "../../src/index.ts";
import { blockOf } from "../../src/simulation/blocks.ts";
import { Sampler } from "../../src/simulation/sampler.ts";
import { Heap } from "../../src/wasm/heap.ts";
import { expectNear } from "../support/expect.js";
import { standardDeals } from "../support/random-deals.js";

const DESIGN = { seed: "properties", paths: 400, sampling: "auto" };
const path = fc.integer({ min: 1, max: 10 });
const scenarios = fc.oneof(
  path.map((path) => ({ ...DESIGN, path })),
  fc.integer({ min: 0, max: 60 }).map((cdr) => ({ cdr: cdr / 100 })),
);
const cents = (amounts) => amounts.reduce((sum, amount) => sum + BigInt(amount.replace(".", "")), 0n);
const forAll = (...args) => fc.assert(fc.asyncProperty(...args), { seed: 1, numRuns: Number(process.env.RUNS ?? 120) });

test("cash in equals cash out to the cent, and nothing is ever negative", () =>
  forAll(standardDeals, scenarios, async (terms, scenario) => {
    const { periods } = await cashflows(await parseDeal(terms), scenario);
    for (const { interestProceeds, principalProceeds, payments } of periods) {
      expect(cents(payments.map(({ amount }) => amount))).toBe(cents([interestProceeds, principalProceeds]));
    }
    expect(JSON.stringify(periods)).not.toMatch(/"-\d/);
  }));

test("a note receives principal only once every note senior to it is repaid", () =>
  forAll(standardDeals, scenarios, async (terms, scenario) => {
    const { periods } = await cashflows(await parseDeal(terms), scenario);
    const top = (note) => (terms.tranches[note].pariPassu ? top(note - 1) : note);
    for (const { tranches } of periods) {
      const ahead = tranches.flatMap(({ principal }, i) => (principal === "0.00" ? [] : tranches.slice(0, top(i))));
      expect(ahead.filter(({ balance }) => balance !== "0.00")).toEqual([]);
    }
  }));

test("the kernel and the ledger agree on the same defaults", () =>
  forAll(standardDeals, path, async (terms, path) => {
    const deal = await parseDeal(terms);
    const { periods } = await cashflows(deal, { ...DESIGN, path });
    const [cash, heap] = [resolveCash(deal.terms), new Heap()];
    const flows = new SampledFlows(heap, cash);
    const machine = new Machine(heap, cash, (m, period) => flows.flow(m, period));
    new Sampler(heap, cash.model, cashTilt(cash), flows).forEachChunk(blockOf(DESIGN, 0), (_, n) => machine.run(n));

    const onPath = ({ region }) => region.values[path - 1];
    const value = (tranche) =>
      periods.reduce((sum, each, t) => sum + each.tranches[tranche].paid * cash.periods[t].discount, 0);
    // The ledger rounds a dozen amounts a period to the cent, and an I/C cure divides by a period's coupon.
    const rounding = periods.length * (terms.tranches.some(({ ic }) => ic) ? 5 : 0.1);
    machine.kernel.notes.forEach(({ price, wal }, note) => {
      const { par } = terms.tranches[note];
      const life = periods.reduce(
        (sum, _, t) => sum + (periods[t - 1]?.tranches[note].balance ?? par) * cash.periods[t].years,
        0,
      );
      expectNear(onPath(price) * par, value(note), rounding);
      expectNear(onPath(wal) * par, life, rounding * 5);
    });
    expectNear(onPath(machine.residual.value), value(terms.tranches.length - 1), rounding);
  }));
