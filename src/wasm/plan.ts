import type { Column, Computed, Recorded } from "./recorder.js";

export type Store = readonly [target: Column, value: Recorded];

/** A recording, less whatever no store needs. */
export interface Plan {
  readonly operations: readonly Computed[];
  readonly stores: readonly Store[];
  /** Constants enter through memory. Each use has a slot, in the order of `operations` and then `stores`. */
  readonly constants: readonly number[];
  readonly firstSlot: ReadonlyMap<Computed | Store, number>;
  /** Equal for plans that differ only in their constants. */
  readonly shape: string;
}

export const isComputed = (value: Recorded): value is Computed => typeof value !== "number" && "operator" in value;

export function plan(wanted: readonly Store[]): Plan {
  const stores = wanted.filter(([target, value]) => target !== value);
  const live = new Set(stores.map(([, value]) => value).filter(isComputed));
  for (const { operands } of live) for (const operand of operands) if (isComputed(operand)) live.add(operand);
  const operations = [...live].sort((a, b) => a.order - b.order);
  const positions = new Map(operations.map((operation, position) => [operation, position]));
  const constants: number[] = [];
  const firstSlot = new Map<Computed | Store, number>();
  let shape = "";
  const describe = (user: Computed | Store, verb: string, values: readonly Recorded[]): void => {
    firstSlot.set(user, constants.length);
    shape += verb;
    for (const value of values) {
      if (typeof value === "number") constants.push(value);
      shape += typeof value === "number" ? " #" : isComputed(value) ? ` ${positions.get(value)}` : ` @${value.region.address}+${value.offset}`;
    }
  };
  for (const operation of operations) describe(operation, operation.operator + (operation.detour ? "?" : ""), operation.operands);
  for (const store of stores) describe(store, "=", store);
  return { operations, stores, constants, firstSlot, shape };
}
