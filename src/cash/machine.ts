import { floats } from "../numerics/arithmetic.js";
import { Heap } from "../wasm/heap.js";
import { Kernel } from "../waterfall/kernel.js";
import { openingState } from "../waterfall/state.js";
import { PoolPaths } from "./pool-paths.js";
import { ResidualPaths } from "./residual-paths.js";
import type { ResolvedCash } from "./resolve.js";

/** A deal compiled: pool flows in, each tranche's outcome out, for a chunk of paths. */
export class Machine {
  readonly heap = new Heap();
  readonly pool: PoolPaths;
  readonly kernel: Kernel;
  readonly residual: ResidualPaths;

  constructor(cash: ResolvedCash) {
    const { structure, periods } = cash;
    this.pool = new PoolPaths(this.heap, cash);
    const opening = openingState(floats, structure, cash.pool.par);
    this.kernel = new Kernel(this.heap, { structure, periods, opening, flow: (m) => this.pool.flow(m) });
    this.residual = new ResidualPaths(this.heap, this.kernel.residual, periods, structure.residual.par);
  }

  run(paths: number): void {
    this.kernel.run();
    this.residual.run(paths);
  }
}
