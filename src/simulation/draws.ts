import { CELL_BITS, CELLS_PER_SIDE } from "../numerics/quantile-table.js";
import { type Int, int, type IntLike, type Real } from "../wasm/expression.js";
import type { Heap, Ints, Reals } from "../wasm/heap.js";
import type { Writer } from "../wasm/routine.js";
import type { Block } from "./blocks.js";

/** Four xoshiro128++ generators (Blackman and Vigna) side by side, which fill `draws` with 32-bit words. */
export class Stream {
  readonly draws: Ints;
  private readonly state: Ints;

  constructor(heap: Heap, count: number) {
    this.state = heap.ints(16);
    this.draws = heap.ints(Math.ceil(count / 4) * 4);
  }

  seed({ random }: Block): void {
    const state = this.state.values;
    for (let i = 0; i < state.length; i++) state[i] = random.int32();
  }

  refill(code: Writer): void {
    const words = [0, 4, 8, 12].map((offset) => code.hold(this.state.quadAt(0, offset)));
    const [s0, s1, s2, s3] = words;
    const next = (index: Int): void => {
      code.emit(this.draws.putQuad(index, code.hold(s0.add(s3)).rotateLeft(7).add(s0)));
      const shifted = code.hold(s1.shiftLeft(9));
      code.set(s2, s2.xor(s0));
      code.set(s3, s3.xor(s1));
      code.set(s1, s1.xor(s2));
      code.set(s0, s0.xor(s3));
      code.set(s2, s2.xor(shifted));
      code.set(s3, s3.rotateLeft(11));
    };
    code.loop(0, this.draws.length, next, 4);
    code.emit(words.map((word, i) => this.state.putQuad(0, word, 4 * i)));
  }
}

/** The generated twin of `lookUp`: a draw's variate, from the quantile table that starts at `tables[start]`. */
export function variate(code: Writer, tables: Reals, draw: Int, start: IntLike = 0): Real {
  const side = code.hold(draw.signMask());
  const x = code.hold(draw.xor(side).toReal().add(0.5));
  // A float's exponent and leading bits are its cell. The exponent of 0.5 is stored as 1022.
  const cell = x
    .bitsAbove(52 - CELL_BITS)
    .sub(1022 << CELL_BITS)
    .add(side.and(CELLS_PER_SIDE));
  const at = code.hold(cell.shiftLeft(2).add(start));
  return code.hold([2, 1, 0].reduce((sum, power) => sum.mul(x).add(tables.at(at, power)), tables.at(at, 3)));
}

/** A draw that depends on `key` and `index` alone, so that it is the same whichever other draws are made. */
export function keyedDraw(code: Writer, key: Int, index: Int): Int {
  const word = code.hold(key.add(index.mul(0x9e3779b9)));
  // The finaliser of MurmurHash3.
  code.set(word, word.xor(word.shiftRight(16)).mul(0x85ebca6b));
  code.set(word, word.xor(word.shiftRight(13)).mul(0xc2b2ae35));
  return code.hold(word.xor(word.shiftRight(16)));
}

/** How many of the ascending rungs from `ladders[start]` on are at or below `level`, without a branch. */
export function rungsBelow(code: Writer, ladders: Reals, start: Int, height: number, level: Real): Int {
  const at = code.hold(int(start));
  for (let left = height; left > 0; left >>= 1) {
    const step = (left + 1) >> 1;
    code.set(
      at,
      at.add(
        level
          .below(ladders.at(at, step - 1))
          .sub(1)
          .and(step),
      ),
    );
  }
  return at.sub(start);
}
