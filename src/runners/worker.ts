// The entry point of a worker thread.
import type { BatchResult } from "../simulation/batch.js";
import { runPacked } from "./simulators.js";

export interface BatchTask {
  readonly id: string;
  /** On shared memory, so that sending it with each batch copies nothing. */
  readonly packed: Uint8Array;
  readonly batch: number;
}

export default function runTask({ id, packed, batch }: BatchTask): BatchResult {
  return runPacked(id, packed, batch);
}
