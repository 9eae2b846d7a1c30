import { deserialize } from "node:v8";
import { defaultsSimulator } from "../bet/default-shares.js";
import { cashSimulator } from "../cash/engine.js";
import { memoize } from "../numerics/memo.js";
import { riskSimulator } from "../portfolio/sampled.js";
import { type BatchResult, runBatch } from "../simulation/batch.js";
import type { Design } from "../simulation/blocks.js";
import type { Simulator } from "../simulation/runner.js";
import { swapSimulator } from "../synthetic/engine.js";

const SIMULATORS: readonly Simulator<never>[] = [cashSimulator, swapSimulator, defaultsSimulator, riskSimulator];

/** Builds a packed job's engine once, and keeps the last few. */
const unpack = memoize(
  (_id: string, packed: Uint8Array) => {
    const { name, input, design } = deserialize(packed) as { name: string; input: never; design: Design };
    const simulator = SIMULATORS.find((each) => each.name === name);
    if (!simulator) throw new Error(`No simulator is named ${name}`);
    return { engine: simulator.build(input), design };
  },
  (id) => id,
  6,
);

export function runPacked(id: string, packed: Uint8Array, batch: number): BatchResult {
  const { engine, design } = unpack(id, packed);
  return runBatch(engine, design, batch);
}
