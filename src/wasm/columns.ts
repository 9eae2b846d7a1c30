import { tabulate } from "../numerics/arrays.js";
import type { Routine } from "./encoding.js";
import type { Int, Pair } from "./expression.js";
import type { Heap, Reals } from "./heap.js";
import type { Column, Computed, Recorded } from "./recorder.js";
import { routine, type Writer } from "./routine.js";

/** Paths that a program runs at a time: few enough for their columns to stay in the first-level cache. */
export const CHUNK = 32;
/** Vectors of two paths worked side by side, so that one's latency hides behind another's. */
const INTERLEAVE = 2;

export type Store = readonly [target: Column, value: Recorded];

/** A recording without its constants, which enter through memory. */
interface Plan {
  readonly operations: readonly Computed[];
  readonly stores: readonly Store[];
  /** In order of use, one for each use. */
  readonly constants: readonly number[];
  /** Equal for plans that differ only in their constants. */
  readonly shape: string;
}

const isComputed = (value: Recorded): value is Computed => typeof value !== "number" && "operator" in value;

function plan(wanted: readonly Store[]): Plan {
  const stores = wanted.filter(([target, value]) => target !== value);
  const live = new Set(stores.map(([, value]) => value).filter(isComputed));
  for (const { operands } of live) for (const operand of operands) if (isComputed(operand)) live.add(operand);
  const operations = [...live].sort((a, b) => a.order - b.order);
  const positions = new Map(operations.map((operation, position) => [operation, position]));
  const constants: number[] = [];
  const label = (value: Recorded): string => {
    if (typeof value === "number") return `#${constants.push(value)}`;
    return isComputed(value) ? `${positions.get(value)}` : `${value.region.address}+${value.offset}`;
  };
  const shape = [
    ...operations.map(({ operator, operands }) => operator + operands.map(label).join()),
    ...stores.map((store) => store.map(label).join("=")),
  ].join(";");
  return { operations, stores, constants, shape };
}

function writePlan(code: Writer, { operations, stores }: Plan, table: Reals, constantsAt: Int, period: Int): void {
  const writePaths = (path: Int): void => {
    const indexOf = ({ stride, step }: Column): Int => {
      const index = stride === 1 ? path : path.mul(stride);
      return step ? index.add(period.mul(step)) : index;
    };
    const known = new Map<Recorded, Pair[]>();
    let constants = 0;
    const load = (column: Column): Pair[] => {
      const { region, offset, stride } = column;
      const pairs = tabulate(INTERLEAVE, (k) => {
        const at = offset + 2 * k * stride;
        return code.hold(
          stride === 1 ? region.pairAt(indexOf(column), at) : region.gather(indexOf(column), at, stride),
        );
      });
      known.set(column, pairs);
      return pairs;
    };
    const read = (value: Recorded): Pair[] => {
      if (typeof value !== "number") return known.get(value) ?? load(value as Column);
      return Array<Pair>(INTERLEAVE).fill(code.hold(table.pairAt(constantsAt, 2 * constants++)));
    };
    for (const operation of operations) {
      const [a, b, c, d] = operation.operands.map(read);
      const { operator } = operation;
      const apply = (k: number): Pair => {
        if (operator === "sqrt") return a[k].sqrt();
        return operator === "select" ? a[k].select(b[k], c[k], d[k]) : a[k][operator](b[k]);
      };
      known.set(
        operation,
        tabulate(INTERLEAVE, (k) => code.hold(apply(k))),
      );
    }
    // Read everything before writing anything: a column may be both a source and a target.
    const results = stores.map(([, value]) => read(value));
    stores.forEach(([target], i) => {
      code.emit(results[i].map((pair, k) => target.region.putPair(indexOf(target), pair, target.offset + 2 * k)));
    });
  };
  code.loop(0, CHUNK, writePaths, 2 * INTERLEAVE);
}

/** Makes every store for every path of a chunk. Columns with a `step` are taken at `period`. */
export type Program = (period?: number) => void;

/** Compiles recordings to SIMD. Those that differ only in their constants, as most periods do, share their code. */
export function compileColumns(heap: Heap, recordings: readonly (readonly Store[])[]): Program[] {
  const plans = recordings.map(plan);
  const table = heap.reals(plans.flatMap(({ constants }) => constants.flatMap((value) => [value, value])));
  const routines = new Map<string, Routine>();
  let next = 0;
  return plans.map((each) => {
    const run =
      routines.get(each.shape) ??
      routine(heap, (code, constantsAt, period) => writePlan(code, each, table, constantsAt, period));
    routines.set(each.shape, run);
    const constantsAt = next;
    next += 2 * each.constants.length;
    return (period = 0) => run(constantsAt, period);
  });
}

export const newColumn = (heap: Heap): Column => ({ region: heap.reals(CHUNK), offset: 0, stride: 1 });
