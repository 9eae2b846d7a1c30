import { type Arithmetic, floats } from "../numerics/arithmetic.js";
import type { Reals } from "./heap.js";

/** One number for each path of a chunk: path `p`'s is `region[offset + p * stride]`. */
export interface Column {
  readonly region: Reals;
  readonly offset: number;
  readonly stride: number;
  /** For a column that differs by period: how far the offset moves from one period to the next. */
  readonly step?: number;
}

export type Operator = "add" | "sub" | "mul" | "div" | "min" | "max" | "sqrt" | "select";

export interface Computed {
  readonly operator: Operator;
  readonly operands: readonly Recorded[];
  /** Ascends in the order of recording, so operands come before their uses. */
  readonly order: number;
}

/** A constant, a column to read, or an operation on other recorded values. */
export type Recorded = number | Column | Computed;

export interface Recorder extends Arithmetic<Recorded> {
  readonly sqrt: (a: Recorded) => Recorded;
}

/** An arithmetic that notes its operations down. Whatever is the same on every path is worked out on the spot. */
export function recorder(): Recorder {
  let order = 0;
  const note = (operator: Operator, ...operands: Recorded[]): Recorded => ({ operator, operands, order: order++ });
  const binary = (operator: Exclude<Operator, "sqrt" | "select">, a: Recorded, b: Recorded): Recorded =>
    typeof a === "number" && typeof b === "number" ? floats[operator](a, b) : note(operator, a, b);
  const mul = (a: Recorded, b: Recorded): Recorded => {
    if (a === 0 || b === 0) return 0;
    return a === 1 ? b : b === 1 ? a : binary("mul", a, b);
  };
  return {
    zero: 0,
    of: (value) => value,
    add: (a, b) => (a === 0 ? b : b === 0 ? a : binary("add", a, b)),
    sub: (a, b) => (b === 0 ? a : a === b ? 0 : binary("sub", a, b)),
    mul,
    div: (a, b) => (typeof b === "number" && typeof a !== "number" ? mul(a, 1 / b) : a === 0 ? 0 : binary("div", a, b)),
    min: (a, b) => (a === b ? a : binary("min", a, b)),
    max: (a, b) => (a === b ? a : binary("max", a, b)),
    sqrt: (a) => note("sqrt", a),
    select: (a, b, below, otherwise) => {
      if (typeof a === "number" && typeof b === "number") return a < b ? below : otherwise;
      return below === otherwise ? below : note("select", a, b, below, otherwise);
    },
    round: (amount) => amount,
  };
}
