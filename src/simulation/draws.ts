import { tabulate } from "../numerics/arrays.js";
import { CELL_BITS, CELLS_PER_SIDE } from "../numerics/quantile-table.js";
import { CHUNK } from "../wasm/columns.js";
import type { Int, IntLike, Real } from "../wasm/expression.js";
import type { Heap, Ints, Reals } from "../wasm/heap.js";
import type { Writer } from "../wasm/routine.js";
import type { Quad } from "../wasm/vectors.js";
import type { Block } from "./blocks.js";

/** Four xoshiro128+ generators (Blackman and Vigna) side by side. Its weak lowest bits are lost in a variate's rounding. */
export class Stream {
  /** A 32-bit word for each path of a chunk. */
  readonly draws: Ints;
  private readonly state: Ints;

  constructor(heap: Heap) {
    this.state = heap.ints(16);
    this.draws = heap.ints(CHUNK);
  }

  /** As the block's first, second or third stream. */
  seed({ seeds }: Block, stream: number): void {
    this.state.values.set(seeds.slice(16 * stream, 16 * (stream + 1)));
  }

  /** Writes the code that refills `draws`, and gives the words as vectors. */
  refill(code: Writer): Quad[] {
    const words = [0, 4, 8, 12].map((offset) => code.hold(this.state.quadAt(0, offset)));
    const [s0, s1, s2, s3] = words;
    const drawn = tabulate(CHUNK / 4, (k) => {
      const result = code.hold(s0.add(s3));
      code.emit(this.draws.putQuad(0, result, 4 * k));
      const shifted = code.hold(s1.shiftLeft(9));
      code.set(s2, s2.xor(s0));
      code.set(s3, s3.xor(s1));
      code.set(s1, s1.xor(s2));
      code.set(s0, s0.xor(s3));
      code.set(s2, s2.xor(shifted));
      code.set(s3, s3.rotateLeft(11));
      return result;
    });
    code.emit(words.map((word, i) => this.state.putQuad(0, word, 4 * i)));
    return drawn;
  }
}

/** The generated twin of `lookUp`: a draw's variate, from the quantile table that starts at cell `start`. */
export function variate(code: Writer, tables: Reals, word: Int, start?: IntLike): Real {
  const draw = code.hold(word);
  const side = code.hold(draw.signMask());
  const x = code.hold(draw.xor(side).or(1).toReal());
  // A float's exponent and leading bits are its cell. The exponent of 0.5 is stored as 1022.
  const cell = x
    .bitsAbove(52 - CELL_BITS)
    .add(side.and(CELLS_PER_SIDE))
    .sub(1022 << CELL_BITS);
  const at = code.hold(start === undefined ? cell : cell.add(start)).mul(4);
  return code.hold([2, 1, 0].reduce((sum, power) => sum.mul(x).add(tables.at(at, power)), tables.at(at, 3)));
}

/** A draw that depends on `key` and `salt` alone, so that it is the same whichever other draws are made. */
export function keyedDraw(code: Writer, key: Int, salt: Int): Int {
  const word = code.hold(key.add(salt));
  // The finaliser of MurmurHash3.
  code.set(word, word.xor(word.shiftRight(16)).mul(0x85ebca6b));
  code.set(word, word.xor(word.shiftRight(13)).mul(0xc2b2ae35));
  return word.xor(word.shiftRight(16));
}
