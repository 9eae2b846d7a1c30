// Fifty clients on loopback, sending valid, invalid and abandoned requests.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { startServer } from "../test/support/server.js";
import { inRepo, show } from "./measure.js";

const read = (name) => readFileSync(inRepo(`deals/${name}`), "utf8");
const clo = { deal: read("clo.yaml"), files: { "clo-loans.csv": read("clo-loans.csv") } };
const server = await startServer(["--workers", 2, "--backlog", 40]);
const REQUESTS = [
  () => server.post("price", { ...clo, options: { paths: 2000 } }),
  () => server.post("price", { deal: read("hull-white-cdo.yaml") }),
  () => server.post("price", { ...clo, set: { "tranches.B.oc": 120 } }),
  () => server.post("price", "{"),
  (turn) =>
    server.post(
      "price",
      { ...clo, options: { paths: 5e6 } },
      { headers: { Accept: "text/event-stream" }, signal: AbortSignal.timeout(50 + ((97 * turn) % 1500)) },
    ),
];

const counts = {};
async function client(number, until) {
  for (let turn = number; performance.now() < until; turn++) {
    const outcome = await REQUESTS[turn % REQUESTS.length](turn)
      .then(async (response) => (await response.text(), response.status))
      .catch((error) => (/Timeout|Abort/.test(error.name) ? "abandoned" : "broken"));
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    if (outcome === 429) await pause(200);
  }
}

try {
  for (const round of [1, 2, 3, 4]) {
    const until = performance.now() + 10_000;
    await Promise.all(Array.from({ length: 50 }, (_, number) => client(number, until)));
    show(
      `Resident memory after round ${round} of 10 s`,
      Number(execFileSync("ps", ["-o", "rss=", "-p", String(server.child.pid)])) / 1024,
      "MB",
    );
  }
  for (const [outcome, count] of Object.entries(counts)) show(`Requests: ${outcome}`, count);
  const failed = Object.entries(counts).filter(([outcome]) => outcome === "broken" || outcome >= 500);
  show(
    "Server errors and broken connections",
    failed.reduce((sum, [, count]) => sum + count, 0),
    "",
    { atMost: 0 },
  );
} finally {
  server.stop();
}
