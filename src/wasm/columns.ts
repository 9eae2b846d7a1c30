import { groupBy, tabulate } from "../numerics/arrays.js";
import { memoize } from "../numerics/memo.js";
import { instantiate } from "./encoding.js";
import type { Int } from "./expression.js";
import type { Heap } from "./heap.js";
import { isComputed, liveOperations, type Plan, plan, type Recording, type Store } from "./plan.js";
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
  private readonly operations: readonly Computed[];
  private readonly storesOf: Map<Recorded, Store[]>;
  /** Columns that an operation or a store has yet to read. */
  private readonly lastRead = new Map<Recorded, number>();

  constructor(
    private readonly code: Writer,
    private readonly plan: Plan,
    private readonly constant: (slot: number) => Pair,
    private readonly indexOf: (column: Column) => Int,
  ) {
    this.operations = liveOperations(plan);
    this.storesOf = groupBy(plan.stores, ([, value]) => value);
    for (const { operands, order } of this.operations)
      for (const operand of operands) this.lastRead.set(operand, order);
  }

  write(): void {
    const { operations } = this;
    const copies = this.plan.stores.filter(([target, value]) => !isComputed(value) && value !== target);
    for (const [, value] of copies) if (typeof value !== "number") this.load(value as Column);
    this.store(copies, -1);
    for (let next = 0; next < operations.length;) {
      const from = next;
      const { detour } = operations[next++];
      while (detour && operations[next]?.detour === detour) next++;
      const run = operations.slice(from, next);
      if (detour) this.detour(run);
      else this.compute(run[0]);
      this.store(
        run.flatMap((operation) => this.storesOf.get(operation) ?? []),
        operations[next - 1].order,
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

/** The routine's arguments are where its constants start in the heap, and the period. */
const compilePlan = memoize(
  (label: string, heap: Heap, each: Plan) =>
    moduleOf(label, (code, constantsAt, period) => {
      const writePaths = (path: Int): void => {
        const indexOf = ({ stride, step }: Column): Int => {
          const index = stride === 1 ? path : path.mul(stride);
          return step ? index.add(period.mul(step)) : index;
        };
        new PlanWriter(code, each, (slot) => heap.whole.twiceAt(constantsAt, slot), indexOf).write();
      };
      code.loop(0, CHUNK, writePaths, 2 * INTERLEAVE);
    }),
  (_label, _heap, { shape }) => shape,
  64,
);

/** Makes every store for every path of a chunk. Columns with a `step` are taken at `period`. */
export type Program = (period?: number) => void;

/** Compiles recordings to SIMD. Those that differ only in their constants, as most periods do, share their code. */
export function compileColumns(label: string, heap: Heap, recordings: Iterable<Recording>): Program[] {
  const routineOf = memoize(
    (module: WebAssembly.Module) => instantiate(module, heap.memory),
    (module) => module,
  );
  return Array.from(recordings, (recording) => {
    const each = plan(recording);
    const run = routineOf(compilePlan(label, heap, each));
    const constantsAt = heap.reals(each.constants).address / 8;
    return (period = 0) => run(constantsAt, period);
  });
}

/** Records the stores that `write` gives. */
export function record(write: (m: Recorder) => Store[]): Recording {
  const m = recorder();
  return { recorder: m, stores: write(m) };
}

export const newColumn = (heap: Heap): Column => ({ region: heap.reals(CHUNK), offset: 0, stride: 1 });
