import type { DefaultModel } from "../defaults/thresholds.js";
import { clamp, countBelow, tabulate } from "../numerics/arrays.js";
import { type Int, int, type Real } from "../wasm/expression.js";
import type { Heap } from "../wasm/heap.js";
import type { Writer } from "../wasm/routine.js";
import { Pair } from "../wasm/vectors.js";

/** Adding this to a float leaves the nearest integer in its low bits. */
const ROUNDER = 2 ** 52;
/** How far below a ladder's top its guide reaches. */
const REACH = 6;

/**
 * Writes the search of an asset's ladder for the period of a default. A guide, indexed by the latent variable,
 * gives a rung that is seldom more than one short.
 */
export function periodFinder(
  code: Writer,
  heap: Heap,
  { ladders, ladderOf }: DefaultModel,
): (asset: Int) => (latent: Real) => Int {
  const height = ladders[0].length;
  if (height === 0) return () => () => int(0);
  const cells = clamp(Math.floor(20_000 / ladders.length), 32, 256);
  const grids = ladders.map((ladder) => {
    const finite = ladder.filter(Number.isFinite);
    const top = finite.at(-1) ?? 0;
    const bottom = Math.max(finite[0] ?? 0, top - REACH) - 0.01;
    return { bottom, width: (top - bottom) / (cells - 1) };
  });
  // A cell takes what rounds to it, so its guide is for a little over half a cell lower.
  const guideOf = (ladder: number, cell: number): number =>
    ladder * (height + 1) +
    (cell === 0 ? 0 : countBelow(ladders[ladder], grids[ladder].bottom + (cell - 0.51) * grids[ladder].width));
  const guides = heap.ints(ladders.flatMap((_, ladder) => tabulate(cells, (cell) => guideOf(ladder, cell))));
  const rungs = heap.reals(ladders.flatMap((ladder) => [...ladder, Infinity]));
  const bounds = heap.reals(grids.flatMap(({ bottom, width }) => [bottom, 1 / width]));
  const ladderIndex = heap.ints(ladderOf);
  const literals = heap.reals([cells - 1, cells - 1, ROUNDER]);

  return (asset) => {
    const ladder = code.hold(ladderIndex.at(asset));
    const [bottom, density] = [0, 1].map((k) => code.hold(bounds.at(ladder.mul(2), k)));
    const [guide, foot] = [code.hold(ladder.mul(cells)), code.hold(ladder.mul(height + 1))];
    return (latent) => {
      const cell = Pair.of(latent.sub(bottom).mul(density))
        .max(Pair.zero)
        .min(literals.pairAt(0))
        .first()
        .add(literals.at(2));
      const rung = code.hold(guides.at(guide.add(cell.bitsAbove(0))));
      code.set(rung, rung.add(rungs.at(rung).atMost(latent)));
      code.repeatWhile(rungs.at(rung).atMost(latent), () => code.set(rung, rung.add(1)));
      return code.hold(rung.sub(foot));
    };
  };
}
