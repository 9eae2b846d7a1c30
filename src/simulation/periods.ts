import type { DefaultModel } from "../defaults/thresholds.js";
import { clamp, countBelow, tabulate } from "../numerics/arrays.js";
import { int, type Int, type Real } from "../wasm/expression.js";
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
): (asset: Int, latent: Real) => Int {
  if (ladders[0].length === 0) return () => int(0);
  // A power of two, so that a rung's low bits are its period.
  const height = 2 ** Math.ceil(Math.log2(ladders[0].length + 1));
  const cells = clamp(Math.floor(20_000 / ladders.length), 32, 256);
  const grids = ladders.map((ladder) => {
    const finite = ladder.filter(Number.isFinite);
    const top = finite.at(-1) ?? 0;
    const bottom = Math.max(finite[0] ?? 0, top - REACH) - 0.01;
    return { bottom, width: (top - bottom) / (cells - 1) };
  });
  // A cell takes what rounds to it, so its guide is for a little over half a cell lower.
  const guideOf = (ladder: number, cell: number): number =>
    cell === 0
      ? 0
      : cell === cells
        ? countBelow(ladders[ladder], Infinity)
        : countBelow(ladders[ladder], grids[ladder].bottom + (cell - 0.51) * grids[ladder].width);
  const isNeverFar = ladders.every((_, ladder) =>
    tabulate(cells, (cell) => guideOf(ladder, Math.min(cell + 2, cells)) - guideOf(ladder, cell)).every(
      (gap) => gap <= 1,
    ),
  );
  const guides = heap.ints(
    ladders.flatMap((_, ladder) => tabulate(cells, (cell) => ladder * height + guideOf(ladder, cell))),
  );
  const rungs = heap.reals(ladders.flatMap((ladder) => tabulate(height, (rung) => ladder[rung] ?? Infinity)));
  // By asset: a line from its latent variable to its place among all the guides, and the ends of its own.
  const lines = heap.reals(
    ladderOf.flatMap((ladder) => {
      const { bottom, width } = grids[ladder];
      return [1 / width, ladder * cells - bottom / width, ladder * cells, (ladder + 1) * cells - 1];
    }),
  );
  const rounder = heap.reals([ROUNDER]);

  return (asset, latent) => {
    const line = asset.mul(4);
    const position = Pair.of(latent.mul(lines.at(line)).add(lines.at(line, 1)));
    const cell = position.max(lines.pairAt(line, 2)).min(lines.twiceAt(line, 3)).first().add(rounder.at(0));
    const rung = code.hold(guides.at(cell.bitsAbove(0)));
    const climb = (): void => code.set(rung, rung.add(rungs.at(rung).atMost(latent)));
    climb();
    if (!isNeverFar) code.repeatWhile(rungs.at(rung).atMost(latent), climb);
    return rung.and(height - 1);
  };
}
