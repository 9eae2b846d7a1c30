// The queue's cost, from the processor time that Redis and the client spend on each block.
import { Redis } from "ioredis";
import { loadDeal, price } from "tranchery";
import { startRedis, startWorker } from "../test/support/redis.js";
import { inRepo, seconds, show } from "./measure.js";

const [PATHS, BLOCKS] = [10_000_000, 40_000];
const deal = await loadDeal(inRepo("deals/clo.yaml"));
const redis = await startRedis();
const [worker, client] = [await startWorker(redis.url), new Redis(redis.url)];
const used = async () => {
  const info = await client.info();
  const figure = (name) => Number(new RegExp(`${name}:([\\d.]+)`).exec(info)[1]);
  const { user, system } = process.cpuUsage();
  return [figure("used_cpu_user") + figure("used_cpu_sys"), (user + system) / 1e6, figure("total_net_output_bytes")];
};
try {
  await price(deal, { paths: 200_000, queue: redis.url });
  const before = await used();
  const queued = (await seconds(() => price(deal, { paths: PATHS, queue: redis.url }))) / BLOCKS;
  const [inRedis, inClient, bytes] = (await used()).map((each, i) => (each - before[i]) / BLOCKS);
  const direct = (await seconds(() => price(deal, { paths: PATHS, workers: 1 }))) / BLOCKS;
  show("A block of 250 paths, on this thread", direct * 1e6, "µs");
  show("The same through the queue, on one worker thread", queued * 1e6, "µs");
  show("Redis's processor time, a block", inRedis * 1e6, "µs");
  show("The client's processor time, a block", inClient * 1e6, "µs");
  show("Sent by Redis, a block", bytes / 1024, "KB");
  show("Worker threads that one Redis can feed", direct / inRedis);
  show("Worker threads that one client can feed", direct / inClient);
} finally {
  client.disconnect();
  worker.kill("SIGKILL");
  redis.stop();
}
