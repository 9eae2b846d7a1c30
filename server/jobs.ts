import { createRequire } from "node:module";
import { MessageChannel } from "node:worker_threads";
import { Piscina } from "piscina";
import type { Outcome, Task } from "./job.js";

/** Milliseconds that a cancelled run has to stop by itself, which keeps its thread warm, before the thread is ended. */
const GRACE = 400;

/** The threads that answer requests, one each. A thread that crashes fails its own request, and is replaced. */
export class Jobs {
  private readonly pool: Piscina<Task, Outcome>;
  private running = 0;
  private readonly waiting = new Set<() => void>();

  constructor(
    private readonly threads: number,
    private readonly backlog: number,
    filename = createRequire(import.meta.url).resolve("#job"),
  ) {
    const resourceLimits = { maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 16 };
    this.pool = new Piscina({
      filename,
      minThreads: threads,
      maxThreads: threads,
      atomics: "disabled",
      recordTiming: false,
      execArgv: [],
      resourceLimits,
    });
    this.pool.on("error", () => {});
  }

  get load(): { running: number; waiting: number } {
    return { running: this.running, waiting: this.waiting.size };
  }

  get isFull(): boolean {
    return this.running >= this.threads && this.waiting.size >= this.backlog;
  }

  /** A request that is cancelled while it waits gives up its place at once. */
  private turn(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = (): void => {
        this.waiting.delete(start);
        this.running++;
        resolve();
      };
      if (this.running < this.threads) return start();
      this.waiting.add(start);
      signal.addEventListener("abort", () => this.waiting.delete(start) && reject(signal.reason));
    });
  }

  /** Rejects with the signal's reason if it is cancelled, and with a `TimeoutError` after `seconds` of computing. */
  async run(
    task: Omit<Task, "port">,
    signal: AbortSignal,
    seconds: number,
    onProgress: (progress: unknown) => void,
  ): Promise<Outcome> {
    await this.turn(signal);
    const { port1: near, port2: port } = new MessageChannel();
    const kill = new AbortController();
    const timers = [setTimeout(() => kill.abort(new DOMException("Too long", "TimeoutError")), 1000 * seconds)];
    const cancel = (): void => {
      near.postMessage("stop");
      timers.push(setTimeout(() => kill.abort(signal.reason), GRACE));
    };
    near.on("message", onProgress);
    signal.addEventListener("abort", cancel);
    try {
      signal.throwIfAborted();
      return await this.pool.run({ ...task, port }, { signal: kill.signal, transferList: [port] as never });
    } catch (error) {
      throw kill.signal.aborted ? kill.signal.reason : error;
    } finally {
      signal.removeEventListener("abort", cancel);
      timers.forEach(clearTimeout);
      near.close();
      this.running--;
      this.waiting.values().next().value?.();
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
