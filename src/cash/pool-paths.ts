import { floats } from "../numerics/arithmetic.js";
import { cumulative } from "../numerics/arrays.js";
import { assetScheduler, type PoolFlow, projectPool } from "../pool/flows.js";
import type { Defaults } from "../simulation/sampler.js";
import { CHUNK } from "../wasm/columns.js";
import type { Int } from "../wasm/expression.js";
import type { Heap, Reals } from "../wasm/heap.js";
import type { Column, Recorded, Recorder } from "../wasm/recorder.js";
import { routine } from "../wasm/routine.js";
import type { ResolvedCash } from "./resolve.js";

/** A path's flows are two runs of pairs, a pair a period: (interest, closing par), then (defaulted par, recovery). */
export const FLOW_STEP = 2;

/** The pool's flows on each path of a chunk. */
export class PoolPaths {
  private readonly table: Reals;
  /** Elements in one run, and in one path. */
  private readonly run: number;
  private readonly stride: number;

  constructor(
    private readonly heap: Heap,
    private readonly cash: ResolvedCash,
  ) {
    this.run = FLOW_STEP * cash.periods.length;
    this.stride = 2 * this.run;
    this.table = heap.reals(CHUNK * this.stride);
  }

  /** The flow as the kernel reads it. Subtraction can leave a trace below zero. */
  flow(m: Recorder): PoolFlow<Recorded> {
    const column = (offset: number): Column => ({ region: this.table, offset, stride: this.stride, step: FLOW_STEP });
    return {
      interest: m.max(column(0), 0),
      closing: m.max(column(1), 0),
      defaulted: column(this.run),
      recovery: column(this.run + 1),
    };
  }

  private layOut(flows: readonly PoolFlow<number>[]): number[] {
    return [
      ...flows.flatMap(({ interest, closing }) => [interest, closing]),
      ...flows.flatMap(({ defaulted, recovery }) => [defaulted, recovery]),
    ];
  }

  /** Sets one path to a given scenario. */
  put(path: number, flows: readonly PoolFlow<number>[]): void {
    this.table.values.set(this.layOut(flows), path * this.stride);
  }

  /**
   * Compiles the step that fills the paths from sampled defaults: start from the flows with no default,
   * and take away those of the few assets that fail. It notes each default's loss in `losses`.
   */
  compileFill(defaults: Defaults, losses: Reals): (paths: number) => void {
    const { heap, cash, table, run, stride } = this;
    const { assets } = cash.pool;
    const schedules = assets.map(assetScheduler(floats, cash));
    // An asset's row is (0, par), then its pair for each period, so a period's opening par sits just before its own pair.
    const rowStarts = heap.ints([0, ...cumulative(schedules.map(({ length }) => FLOW_STEP * (length + 1)))]);
    const rows = heap.reals(rowStarts.values[assets.length]);
    schedules.forEach((flows, asset) => {
      rows.values.set(
        [0, assets[asset].par, ...flows.flatMap(({ interest, closing }) => [interest, closing])],
        rowStarts.values[asset],
      );
    });
    const scheduled = heap.reals(this.layOut(projectPool(floats, assets, cash)));

    return routine(heap, (code, paths) => {
      code.loop(0, paths, (path) => {
        const base = code.hold(path.mul(stride));
        code.loop(0, stride, (i) => code.emit(table.putPair(base.add(i), scheduled.pairAt(i))), FLOW_STEP);
        code.loop(defaults.starts.at(path), defaults.starts.at(path, 1), (entry) => {
          const asset = code.hold(defaults.asset.at(entry));
          const skipped = code.hold(defaults.period.at(entry).mul(FLOW_STEP));
          const [from, at] = [code.hold(rowStarts.at(asset).add(skipped)), code.hold(base.add(skipped))];
          const par = code.hold(rows.at(from, 1));
          const recovery = code.hold(par.mul(defaults.recovery.at(entry)));
          code.emit(
            table.putPair(at, table.pairAt(at, run).add(par.beside(recovery)), run),
            losses.put(entry, par.sub(recovery)),
          );
          const subtract = (i: Int): void => {
            code.emit(table.putPair(at, table.pairAt(at).sub(rows.pairAt(i))));
            code.set(at, at.add(FLOW_STEP));
          };
          code.loop(from.add(FLOW_STEP), rowStarts.at(asset, 1), subtract, FLOW_STEP);
        });
      });
    });
  }
}
