import type { Copula } from "../defaults/copula.js";
import { unitGammaQuantile } from "../numerics/beta-gamma.js";
import { memoize } from "../numerics/memo.js";
import { normalQuantile } from "../numerics/normal.js";
import { lookUp, quantileTable } from "../numerics/quantile-table.js";
import { type Block, MAX_BLOCK } from "./blocks.js";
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
export function worldDrawer(copula: Copula, tilt: Tilt | undefined): { world: World; draw: (block: Block) => void } {
  const column = (): Float64Array => new Float64Array(MAX_BLOCK).fill(1);
  const world = { factor: column(), factorScale: column(), thresholdScale: column(), weight: column() };
  const table = copula.dof === undefined ? undefined : chiSquareTable(copula.dof);
  const shape = (copula.dof ?? 0) / 2;

  const draw = ({ size, random }: Block): void => {
    const uniform = (): number => ((random.int32() >>> 0) + 0.5) / 2 ** 32;
    const components = mixture({ shift: tilt?.shift ?? 0, squeeze: (table && tilt?.squeeze) ?? 1 }, size);
    const constants = components.map(
      ({ paths, width, squeeze }) => Math.log(paths / size / width) - shape * Math.log(squeeze),
    );
    let path = 0;
    for (const { shift, squeeze, width, paths } of components) {
      // The mixing variable follows a shifted golden-ratio sequence: with the strata, an even cover of the square.
      const offset = uniform();
      for (let stratum = 0; stratum < paths; stratum++, path++) {
        const factor = shift + width * normalQuantile(tilt ? (stratum + uniform()) / paths : uniform());
        const second = tilt ? (offset + stratum * GOLDEN) % 1 : uniform();
        world.factor[path] = factor;
        const chiSquare = table ? squeeze * lookUp(table, second) : 1;
        if (table) {
          world.factorScale[path] = copula.factorScale(Math.sqrt(chiSquare));
          world.thresholdScale[path] = copula.thresholdScale(Math.sqrt(chiSquare));
        }
        // The mixture's density over the true one; the first component is the true law.
        let density = components[0].paths / size;
        for (let k = 1; k < components.length; k++) {
          const other = components[k];
          const z = (factor - other.shift) / other.width;
          density += Math.exp(
            constants[k] + (factor * factor - z * z) / 2 + shape * chiSquare * (1 - 1 / other.squeeze),
          );
        }
        world.weight[path] = 1 / density;
      }
    }
  };
  return { world, draw };
}
