import type { Copula } from "../defaults/copula.js";
import { unitGammaQuantile } from "../numerics/beta-gamma.js";
import { memoize } from "../numerics/memo.js";
import { normal } from "../numerics/normal.js";
import { lookUp, quantileTable } from "../numerics/quantile-table.js";
import { type Block, MAX_BLOCK } from "./blocks.js";
import { lawTable } from "./systematic.js";
import type { Tilt } from "./tilt.js";

/** For each path of a block: what all obligors share, and the path's weight. */
export interface World {
  readonly factor: Float64Array;
  readonly factorScale: Float64Array;
  readonly thresholdScale: Float64Array;
  readonly weight: Float64Array;
}

/** The share of paths left untilted. No weight can exceed its reciprocal. */
export const UNTILTED = 0.5;
/** The tilted laws are a little wider than the true one, so that their tails overlap. */
const WIDTH = 1.1;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

const chiSquareTable = memoize((dof: number) => quantileTable(unitGammaQuantile(dof / 2)));

interface Component extends Tilt {
  readonly width: number;
  readonly paths: number;
}

/** The true law, a law halfway to the tilt, and the tilt itself. */
function mixture({ shift, squeeze }: Tilt, paths: number): Component[] {
  const tilted = shift === 0 && squeeze === 1 ? 0 : Math.floor((paths * (1 - UNTILTED)) / 2);
  return [
    { shift: 0, squeeze: 1, width: 1, paths: paths - 2 * tilted },
    { shift: shift / 2, squeeze: Math.sqrt(squeeze), width: WIDTH, paths: tilted },
    { shift, squeeze, width: WIDTH, paths: tilted },
  ].filter((component) => component.paths > 0);
}

/** Draws a block's world: stratified over a mixture of laws, or plainly if there is no tilt. */
export class WorldDrawer implements World {
  readonly factor = new Float64Array(MAX_BLOCK);
  readonly factorScale = new Float64Array(MAX_BLOCK).fill(1);
  readonly thresholdScale = new Float64Array(MAX_BLOCK).fill(1);
  readonly weight = new Float64Array(MAX_BLOCK).fill(1);
  /** Over its degrees of freedom. */
  private readonly chiSquare = new Float64Array(MAX_BLOCK).fill(1);

  constructor(
    private readonly copula: Copula,
    private readonly tilt: Tilt | undefined,
  ) {}

  /** `words` holds two random 32-bit words for each path, and one more. */
  draw({ size }: Block, words: Int32Array): void {
    const { copula, tilt, factor, chiSquare } = this;
    const uniform = (word: number): number => ((words[word] >>> 0) + 0.5) / 2 ** 32;
    const normalTable = lawTable(normal);
    const table = copula.dof === undefined ? undefined : chiSquareTable(copula.dof);
    const components = mixture({ shift: tilt?.shift ?? 0, squeeze: (table && tilt?.squeeze) ?? 1 }, size);
    // The order of independent paths means nothing, and neighbours that fare alike take the same branches.
    // Sums of exponential variables, over their total, are uniform ones in order.
    let span = 0;
    for (let path = 0; !tilt && path < size; path++) factor[path] = span -= Math.log(uniform(2 * path));
    span -= Math.log(uniform(2 * size));
    let first = 0;
    for (const { shift, squeeze, width, paths } of components) {
      for (let stratum = 0, path = first; stratum < paths; stratum++, path++) {
        factor[path] =
          shift + width * lookUp(normalTable, tilt ? (stratum + uniform(2 * path)) / paths : factor[path] / span);
        if (!table) continue;
        // A shifted golden-ratio sequence: with the strata, an even cover of the square.
        const second = tilt ? uniform(2 * first + 1) + stratum * GOLDEN : uniform(2 * path + 1);
        chiSquare[path] = squeeze * lookUp(table, second - Math.floor(second));
        this.factorScale[path] = copula.factorScale(Math.sqrt(chiSquare[path]));
        this.thresholdScale[path] = copula.thresholdScale(Math.sqrt(chiSquare[path]));
      }
      first += paths;
    }
    if (tilt) this.weigh(components, size);
  }

  /** The true density over the mixture's. */
  private weigh([untilted, ...tilted]: readonly Component[], size: number): void {
    const { factor, chiSquare, weight } = this;
    const shape = (this.copula.dof ?? 0) / 2;
    weight.fill(untilted.paths / size);
    for (const { shift, squeeze, width, paths } of tilted) {
      const constant = Math.log(paths / size / width) - shape * Math.log(squeeze);
      for (let path = 0; path < size; path++) {
        const z = (factor[path] - shift) / width;
        weight[path] += Math.exp(
          constant + (factor[path] ** 2 - z * z) / 2 + shape * chiSquare[path] * (1 - 1 / squeeze),
        );
      }
    }
    for (let path = 0; path < size; path++) weight[path] = 1 / weight[path];
  }
}
