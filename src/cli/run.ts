import { readDealFile, readTapeFile } from "../input/deal.js";
import { filesOnDisk } from "../input/files.js";
import type { Changes } from "../input/overrides.js";
import { parseYaml } from "../input/yaml.js";
import { execute } from "../operations/execute.js";
import type { Answer, Operation } from "../operations/operation.js";
import { OPERATIONS } from "../operations/table.js";
import { terminalText } from "../report/terminal.js";
import { runnerKeys } from "../runners/options.js";
import { onThreads } from "../runners/threads.js";
import type { Progress } from "../simulation/simulate.js";
import { quote, refuse } from "../terms/problems.js";
import { type Reading, readingKeys } from "../terms/reading.js";
import { parseTerms, terms } from "../terms/shapes.js";
import { formatterFor, jsonText } from "./formats.js";
import { warn } from "./messages.js";
import { writeWhole } from "./output.js";
import { progressBar } from "./progress.js";

export interface CommonFlags extends Reading {
  readonly column?: string[];
  readonly unit?: string[];
  readonly set?: string[];
  readonly json?: boolean;
  readonly detail?: boolean;
  readonly out?: string;
  readonly workers?: string;
  readonly asOf?: string;
}

function changesOf(settings: readonly string[] = []): Changes {
  return Object.fromEntries(
    settings.map((setting) => {
      const split = setting.indexOf("=");
      if (split < 1)
        refuse(["options", "set"], `${quote(setting)} is not key=value; write, say, model.correlation=30%`);
      const key = setting.slice(0, split).trim();
      return [key, parseYaml(setting.slice(split + 1), `--set ${key}`).value];
    }),
  );
}

export async function runCommand(operation: Operation, file: string, flags: CommonFlags): Promise<void> {
  const {
    set,
    json,
    detail,
    out,
    workers,
    asOf,
    column = [],
    unit = [],
    sheet,
    dateOrder,
    decimal,
    encoding,
    ...options
  } = flags;
  const reading = parseTerms(terms(readingKeys), { sheet, dateOrder, decimal, encoding }, ["options"]);
  const files = filesOnDisk(reading);
  const changes = changesOf([
    ...(set ?? []),
    ...column.map(
      (each) => `pool.columns.${each.replace(/=(?!false$)(.*)/, (_, name: string) => `=${JSON.stringify(name)}`)}`,
    ),
    ...unit.map((each) => `pool.units.${each}`),
  ]);
  const format =
    out === undefined
      ? undefined
      : formatterFor(out, operation === OPERATIONS.solve || operation === OPERATIONS.calibrate);
  const runner = onThreads(parseTerms(terms(runnerKeys), { workers }, ["options"]).workers);
  const deal = await (asOf === undefined
    ? readDealFile(file, changes, files)
    : readTapeFile(file, asOf, changes, files));
  const implementation = await operation.load();
  const print = (result: Answer): void => {
    warn(result.warnings);
    process.stdout.write(json ? jsonText(result) : terminalText(implementation.report(result), detail));
  };

  const bar = progressBar();
  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new Error("interrupted"));
  let latest: Progress<Answer> | undefined;
  const onProgress = (progress: Progress<Answer>): void => {
    // Only a simulation can stop part-way. Until one starts, Ctrl-C ends the process as usual.
    if (!latest) process.once("SIGINT", interrupt);
    bar.show((latest = progress));
  };
  try {
    const result = await execute(operation, deal, options, files, {
      runner,
      signal: stop.signal,
      onProgress,
    }).finally(bar.stop);
    if (out !== undefined && format)
      await writeWhole(out, await format({ result, report: implementation.report(result), deal, options }));
    print(result);
  } catch (error) {
    if (stop.signal.aborted && latest?.estimate) {
      const partial = latest.estimate();
      print({
        ...partial,
        warnings: [...partial.warnings, `stopped after ${latest.paths} paths; these are the estimates so far`],
      });
    }
    throw error;
  } finally {
    process.off("SIGINT", interrupt);
  }
}
