import { mainFactor } from "../defaults/direction.js";
import type { DefaultModel } from "../defaults/thresholds.js";
import { cumulative, distinctBy, tabulate } from "../numerics/arrays.js";
import { betaQuantile } from "../numerics/beta-gamma.js";
import { memoize } from "../numerics/memo.js";
import { type Law, normal } from "../numerics/normal.js";
import { quantileTable, TABLE_LENGTH } from "../numerics/quantile-table.js";
import { CHUNK } from "../wasm/columns.js";
import type { Routine } from "../wasm/encoding.js";
import { type Int, int, type Real, real } from "../wasm/expression.js";
import type { Heap, Ints, Reals } from "../wasm/heap.js";
import { routine, type Writer } from "../wasm/routine.js";
import type { Block } from "./blocks.js";
import { keyedDraw, rungsBelow, Stream, variate } from "./draws.js";
import type { Tilt } from "./tilt.js";
import { type World, worldDrawer } from "./world.js";

/** The defaults of a chunk of paths. Those of its path `p` are the entries from `starts[p]` up to `starts[p + 1]`. */
export interface Defaults {
  readonly starts: Ints;
  readonly asset: Ints;
  /** Counted from 0. */
  readonly period: Ints;
  readonly latent: Reals;
  readonly recovery: Reals;
}

/** A draw's leading bits bound its variate from below, which rules most assets out at a glance. */
const SCREEN_BITS = 10;

const lawTables = memoize(
  (law: Law) => ({
    exact: quantileTable((probability, upper) => (upper ? -1 : 1) * law.quantile(probability)),
    bounds: tabulate(1 << SCREEN_BITS, (bin) => (bin === 0 ? -1e300 : law.quantile(bin / (1 << SCREEN_BITS)) - 1e-4)),
  }),
  (law) => law,
  8,
);

const betaTable = memoize((mean: number, sd: number) => quantileTable(betaQuantile(mean, sd), 8));

/** Draws correlated defaults, a chunk of paths at a time, in generated code that allocates nothing. */
export class Sampler {
  readonly defaults: Defaults;
  readonly world: World;
  private readonly drawWorld: (block: Block) => void;
  /** Two streams, so that changing the correlation structure leaves each obligor's own draws alone. */
  private readonly ownStream: Stream;
  private readonly factorStream: Stream;
  /** By path of the chunk: the main factor, and the two scales. */
  private readonly shared: Reals[];
  private readonly sample: Routine;

  constructor(
    private readonly heap: Heap,
    private readonly model: DefaultModel,
    tilt: Tilt | undefined,
  ) {
    const count = model.pool.assets.length;
    ({ world: this.world, draw: this.drawWorld } = worldDrawer(model.copula, tilt));
    this.ownStream = new Stream(heap, count + 1);
    this.factorStream = new Stream(heap, model.copula.factorCount);
    this.shared = tabulate(3, () => heap.reals(CHUNK));
    const room = CHUNK * count + 1;
    this.defaults = {
      starts: heap.ints(CHUNK + 1),
      asset: heap.ints(room),
      period: heap.ints(room),
      latent: heap.reals(room),
      recovery: heap.reals(room),
    };
    this.sample = routine(heap, (code, paths) => {
      const found = code.hold(int(0));
      code.loop(0, paths, (path) => {
        const first = code.hold(found);
        this.writeDefaults(code, this.writeSystematic(code, path), code.hold(this.shared[2].at(path)), found);
        this.writeDetails(code, first, found);
        code.emit(this.defaults.starts.put(path, found, 1));
      });
    });
  }

  /** Fills `defaults` with each chunk of the block in turn. `first` is the chunk's first path in the block. */
  forEachChunk(block: Block, visit: (first: number, paths: number) => void): void {
    this.ownStream.seed(block);
    this.factorStream.seed(block);
    this.drawWorld(block);
    const columns = [this.world.factor, this.world.factorScale, this.world.thresholdScale];
    for (let first = 0; first < block.size; first += CHUNK) {
      const paths = Math.min(CHUNK, block.size - first);
      columns.forEach((column, i) => this.shared[i].values.set(column.subarray(first, first + paths)));
      this.sample(paths);
      visit(first, paths);
    }
  }

  /** Each group's systematic part: free factors, moved along the main direction to the path's stratified value. */
  private writeSystematic(code: Writer, path: Int): Reals {
    const { heap } = this;
    const { factorCount, groups } = this.model.copula;
    const main = mainFactor(this.model);
    const factors = heap.reals(factorCount);
    const move = code.hold(this.shared[0].at(path));
    if (factorCount > 1) {
      const [table, direction] = [heap.reals(lawTables(normal).exact), heap.reals(main.direction)];
      this.factorStream.refill(code);
      code.loop(0, factorCount, (k) => {
        const free = variate(code, table, code.hold(this.factorStream.draws.at(k)));
        code.emit(factors.put(k, free));
        code.set(move, move.sub(free.mul(direction.at(k))));
      });
    }
    const starts = heap.ints([0, ...cumulative(groups.map((group) => group.factors.length))]);
    const factorOf = heap.ints(groups.flatMap((group) => group.factors));
    const loadings = heap.reals(groups.flatMap((group) => group.loadings));
    const mainLoadings = heap.reals(main.loadings);
    const systematic = heap.reals(groups.length);
    code.loop(0, groups.length, (group) => {
      const sum = code.hold(move.mul(mainLoadings.at(group)));
      code.loop(starts.at(group), starts.at(group, 1), (k) =>
        code.set(sum, sum.add(loadings.at(k).mul(factors.at(factorOf.at(k))))),
      );
      code.emit(systematic.put(group, sum.mul(this.shared[1].at(path))));
    });
    return systematic;
  }

  /** Lists the path's defaulted assets with their latent variables. Entries are kept by counting, not by branching. */
  private writeDefaults(code: Writer, systematic: Reals, scale: Real, found: Int): void {
    const { heap, model, defaults } = this;
    const { assets, obligorOf } = model.pool;
    const { exact, bounds } = lawTables(model.copula.own);
    const [table, lowerBounds] = [heap.reals(exact), heap.reals(bounds)];
    const [obligors, groups] = [heap.ints(obligorOf), heap.ints(model.groupOf)];
    const owns = heap.reals(model.groupOf.map((group) => model.copula.groups[group].own));
    const cutoffs = heap.reals(model.cutoffs);
    const drawOf = (asset: Int): Int => this.ownStream.draws.at(obligors.at(asset), 1);
    const latentOf = (asset: Int, epsilon: Real): Real =>
      epsilon.mul(owns.at(asset)).add(systematic.at(groups.at(asset)));

    this.ownStream.refill(code);
    const candidates = heap.ints(assets.length + 1);
    const kept = code.hold(int(0));
    code.loop(0, assets.length, (asset) => {
      const lowest = latentOf(asset, lowerBounds.at(drawOf(asset).shiftRight(32 - SCREEN_BITS)));
      code.emit(candidates.put(kept, asset));
      code.set(kept, kept.add(lowest.below(cutoffs.at(asset).mul(scale))));
    });
    const unscale = code.hold(real(1).div(scale));
    code.loop(0, kept, (i) => {
      const asset = code.hold(candidates.at(i));
      const latent = code.hold(latentOf(asset, variate(code, table, code.hold(drawOf(asset)))).mul(unscale));
      code.emit(defaults.asset.put(found, asset), defaults.latent.put(found, latent));
      code.set(found, found.add(latent.below(cutoffs.at(asset))));
    });
  }

  /** Adds the period and the recovery of each default. */
  private writeDetails(code: Writer, first: Int, end: Int): void {
    const { heap, model, defaults } = this;
    const height = model.ladders[0].length;
    const ladders = heap.reals(model.ladders.flat());
    const ladderStarts = heap.ints(model.ladderOf.map((ladder) => ladder * height));
    const recoveryOf = this.recoveryWriter(code);
    code.loop(first, end, (entry) => {
      const asset = code.hold(defaults.asset.at(entry));
      const period = rungsBelow(
        code,
        ladders,
        code.hold(ladderStarts.at(asset)),
        height,
        code.hold(defaults.latent.at(entry)),
      );
      code.emit(defaults.period.put(entry, period));
      code.emit(defaults.recovery.put(entry, recoveryOf(asset)));
    });
  }

  private recoveryWriter(code: Writer): (asset: Int) => Real {
    const recoveries = this.model.pool.assets.map(({ recovery }) => recovery);
    if (recoveries.every(({ sd }) => sd === 0)) {
      const means = this.heap.reals(recoveries.map(({ mean }) => mean));
      return (asset) => means.at(asset);
    }
    const { firsts, indexOf } = distinctBy(recoveries, ({ mean, sd }) => `${mean} ${sd}`);
    const tables = this.heap.reals(firsts.length * TABLE_LENGTH);
    firsts.forEach(({ mean, sd }, i) => {
      tables.values.set(sd < 1e-4 ? quantileTable(() => mean, 0) : betaTable(mean, sd), i * TABLE_LENGTH);
    });
    const starts = this.heap.ints(indexOf.map((table) => table * TABLE_LENGTH));
    return (asset) => {
      const drawn = variate(code, tables, keyedDraw(code, this.ownStream.draws.at(0), asset), starts.at(asset));
      return drawn.clamp(0, 1);
    };
  }
}
