import { floats } from "../numerics/arithmetic.js";
import type { Heap } from "../wasm/heap.js";
import { Kernel, type KernelInput } from "../waterfall/kernel.js";
import { openingState } from "../waterfall/state.js";
import { residualCost } from "../waterfall/structure.js";
import { ResidualPaths } from "./residual-paths.js";
import type { ResolvedCash } from "./resolve.js";

/** A deal compiled: pool flows in, each tranche's outcome out, for a chunk of paths. */
export class Machine {
  readonly kernel: Kernel;
  readonly residual: ResidualPaths;

  constructor(heap: Heap, cash: ResolvedCash, flow: KernelInput["flow"]) {
    const { structure, periods } = cash;
    const opening = openingState(floats, structure, cash.pool.par);
    this.kernel = new Kernel(heap, { structure, periods, opening, flow });
    this.residual = new ResidualPaths(heap, this.kernel.residual, periods, residualCost(structure));
  }

  run(paths: number): void {
    this.kernel.run();
    this.residual.run(paths);
  }
}
