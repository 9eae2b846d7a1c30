import { groupBy, tabulate } from "../numerics/arrays.js";
import { memoize } from "../numerics/memo.js";
import { instantiate } from "./encoding.js";
import { type Int, int } from "./expression.js";
import type { Heap } from "./heap.js";
import { isComputed, operationsBehind, type Plan, plan, type Recording, type Store } from "./plan.js";
import { type Column, type Computed, type Recorded, type Recorder, recorder } from "./recorder.js";
import { moduleOf, type Writer } from "./routine.js";
import type { Pair } from "./vectors.js";

/** Paths that a program runs at a time: few enough for their columns to stay in the first-level cache. */
export const CHUNK = 32;
/** Vectors of two paths worked side by side, so that one's latency hides behind another's. */
const INTERLEAVE = 2;

const lanes = <T>(each: (vector: number) => T): T[] => tabulate(INTERLEAVE, each);

/** Writes one plan for the paths from `path` on. Loads come late and stores early, as registers are few. */
class PlanWriter {
  private known = new Map<Recorded, Pair[]>();
  /** Those that the guards need come first. */
  private readonly operations: Computed[] = [];
  /** By guard: how many operations lead up to it. */
  private readonly stages: number[];
  private readonly storesOf: Map<Recorded, Store[]>;
  /** Columns that an operation or a store has yet to read. */
  private readonly lastRead = new Map<Recorded, number>();

  constructor(
    private readonly code: Writer,
    private readonly plan: Plan,
    private readonly constant: (slot: number) => Pair,
    private readonly indexOf: (column: Column) => Int,
  ) {
    const need = (values: readonly Recorded[]): number =>
      this.operations.push(...operationsBehind(plan.recorder, values, this.operations));
    this.stages = (plan.guards ?? []).map((guard) => need([guard]));
    need(plan.stores.map(([, value]) => value));
    this.storesOf = groupBy(plan.stores, ([, value]) => value);
    this.operations.forEach(({ operands }, place) => operands.forEach((operand) => this.lastRead.set(operand, place)));
  }

  /** `held` writes what follows once every guard has passed. */
  write(held?: () => void, guard = 0): void {
    const { operations, stages, plan } = this;
    const start = stages[guard - 1] ?? 0;
    if (!plan.guards || guard === stages.length) return this.writeStores(start, held);
    for (const operation of operations.slice(start, stages[guard])) this.compute(operation);
    const worst = (this.known.get(plan.guards[guard]) ?? this.load(plan.guards[guard] as Column)).reduce((a, b) =>
      a.max(b),
    );
    this.code.when(worst.anyPositive().xor(1), () => this.write(held, guard + 1));
  }

  private writeStores(start: number, held?: () => void): void {
    const { operations } = this;
    held?.();
    const copies = this.plan.stores.filter(
      ([target, value]) => (!isComputed(value) || this.known.has(value)) && value !== target,
    );
    for (const [, value] of copies) if (typeof value !== "number" && !isComputed(value)) this.load(value);
    this.store(copies, start - 1);
    for (let next = start; next < operations.length;) {
      const from = next;
      const { detour } = operations[next++];
      while (detour && operations[next]?.detour === detour) next++;
      const run = operations.slice(from, next);
      if (detour) this.detour(run);
      else this.compute(run[0]);
      this.store(
        run.flatMap((operation) => this.storesOf.get(operation) ?? []),
        next - 1,
      );
    }
  }

  private load(column: Column): Pair[] {
    const { region, offset, stride } = column;
    const index = this.indexOf(column);
    const at = (k: number): Pair =>
      stride === 1 ? region.pairAt(index, offset + 2 * k) : region.gather(index, offset + 2 * k * stride, stride);
    const pairs = this.known.get(column) ?? lanes((k) => this.code.hold(at(k)));
    this.known.set(column, pairs);
    return pairs;
  }

  /** The vectors of one of the values that an operation or a store uses. */
  private read(user: Computed | Store, which: number): Pair[] {
    const values = "operands" in user ? user.operands : user;
    const value = values[which];
    if (typeof value !== "number") return this.known.get(value) ?? this.load(value as Column);
    const earlier = values.slice(0, which).filter((each) => typeof each === "number").length;
    const { firstSlots, recorder, stores } = this.plan;
    const place = "operands" in user ? user.order : recorder.tape.length + stores.indexOf(user);
    const held = this.code.hold(this.constant(firstSlots[place] + earlier));
    return lanes(() => held);
  }

  private compute(operation: Computed): void {
    const { operator, operands } = operation;
    const [a, b, c, d] = operands.map((_, which) => this.read(operation, which));
    const apply = (k: number): Pair => {
      if (operator === "sqrt") return a[k].sqrt();
      if (operator === "either") throw new Error("A detour's end lies outside it");
      return operator === "select" ? a[k].select(b[k], c[k], d[k]) : a[k][operator](b[k]);
    };
    this.known.set(
      operation,
      lanes((k) => this.code.hold(apply(k))),
    );
  }

  private detour(run: readonly Computed[]): void {
    const { code } = this;
    const ends = run.filter(({ operator }) => operator === "either");
    const results = ends.map((end) => this.read(end, 1).map((skipped) => code.hold(skipped)));
    const need = this.read(ends[0], 2).reduce((a, b) => a.max(b));
    const outside = new Map(this.known);
    code.when(need.anyPositive(), () => {
      for (const operation of run.slice(0, -ends.length)) this.compute(operation);
      ends.forEach((end, i) => this.read(end, 0).forEach((taken, k) => code.set(results[i][k], taken)));
    });
    this.known = outside;
    ends.forEach((end, i) => this.known.set(end, results[i]));
  }

  private store(stores: readonly Store[], now: number): void {
    for (const store of stores) {
      const [target] = store;
      if ((this.lastRead.get(target) ?? -1) > now) this.load(target);
      this.code.emit(
        this.read(store, 1).map((pair, k) => target.region.putPair(this.indexOf(target), pair, target.offset + 2 * k)),
      );
    }
  }
}

/** Paths that run together. */
export const GROUP = 2 * INTERLEAVE;

/**
 * The routine's arguments are where its constants start in the heap, and the period. The heap's mailbox has a bit for
 * each group of paths that is still to run, and the routine clears those that it has run.
 */
const compilePlan = memoize(
  (label: string, heap: Heap, each: Plan) =>
    moduleOf(label, (code, constantsAt, period) => {
      const left = code.hold(each.guards ? heap.mailbox.at(0) : int(0));
      code.forEachBit(heap.mailbox.at(0), (group) => {
        const path = code.hold(group.mul(GROUP));
        const indexOf = ({ stride, step }: Column): Int => {
          const index = stride === 1 ? path : path.mul(stride);
          return step ? index.add(period.mul(step)) : index;
        };
        const held = each.guards && (() => code.set(left, left.xor(int(1).shiftLeft(group))));
        new PlanWriter(code, each, (slot) => heap.whole.twiceAt(constantsAt, slot), indexOf).write(held);
      });
      code.emit(heap.mailbox.put(0, left));
    }),
  (_label, _heap, { shape }) => shape,
  64,
);

/** Makes every store for every path of a chunk. Columns with a `step` are taken at `period`. `groups` has a bit for each group to run. */
export type Program = (period?: number, groups?: number) => void;

/**
 * Compiles recordings to SIMD. Those that differ only in their constants, as most periods do, share their code.
 * A program may be a guarded recording, and then a full one for the paths on which that does not hold.
 */
export function compileColumns(
  label: string,
  heap: Heap,
  programs: Iterable<Recording | readonly Recording[]>,
): Program[] {
  const routineOf = memoize(
    (module: WebAssembly.Module) => instantiate(module, heap.memory),
    (module) => module,
  );
  return Array.from(programs, (recordings) => {
    const [first, second] = [recordings].flat().map((recording) => {
      const each = plan(recording);
      return {
        run: routineOf(compilePlan(label + (each.guards ? "Calm" : ""), heap, each)),
        constantsAt: heap.reals(each.constants).address / 8,
      };
    });
    return (period = 0, groups = (1 << (CHUNK / GROUP)) - 1) => {
      const mailbox = heap.mailbox.values;
      mailbox[0] = groups;
      first.run(first.constantsAt, period);
      if (mailbox[0] !== 0) second.run(second.constantsAt, period);
    };
  });
}

/** Records the stores that `write` gives. */
export function record(write: (m: Recorder) => Store[]): Recording {
  const m = recorder();
  return { recorder: m, stores: write(m) };
}

export const newColumn = (heap: Heap): Column => ({ region: heap.reals(CHUNK), offset: 0, stride: 1 });
