import { groupBy } from "../numerics/arrays.js";
import { InputError, type Path, type Problem } from "../terms/problems.js";
import { isRecord } from "../terms/shapes.js";
import type { Files } from "./files.js";
import { pathsOf, valueAt, withValue } from "./overrides.js";
import { readTable, recordsOf, type Table } from "./table.js";

/** Where the entries under a path came from. */
export interface Origin {
  readonly path: Path;
  readonly file: string;
  /** By position or name of the entry. */
  readonly lines?: ReadonlyMap<string, number>;
}

/** A file's contents as the keys that could have been written in its place. `list` is the one that holds its rows. */
interface Contents {
  readonly keys: Record<string, unknown>;
  readonly list: string;
  readonly lines: ReadonlyMap<string, number>;
}

const linesBy = ({ rows }: Table, byName: boolean): Map<string, number> =>
  new Map(rows.map(({ cells, line }, i) => [byName ? cells[0] : String(i), line]));

export const asList =
  (list: string) =>
  (table: Table): Contents => ({ keys: { [list]: recordsOf(table) }, list, lines: linesBy(table, false) });

function asMatrix(table: Table): Contents {
  const keys = { names: table.header.cells.slice(1), matrix: table.rows.map(({ cells }) => cells.slice(1)) };
  return { keys, list: "matrix", lines: linesBy(table, false) };
}

const asNamedRows =
  (list: string, entry: (cells: readonly string[], columns: readonly string[]) => unknown) =>
  (table: Table): Contents => {
    const entries = table.rows.map(({ cells }) => [cells[0], entry(cells.slice(1), table.header.cells.slice(1))]);
    return { keys: { [list]: Object.fromEntries(entries) }, list, lines: linesBy(table, true) };
  };

const cumulative = (cells: readonly string[], tenors: readonly string[]): unknown => ({
  cumulative: tenors.flatMap((tenor, i) => (cells[i] ? [{ tenor, pd: cells[i] }] : [])),
});

function asCreditCurve(table: Table): Contents {
  const has = (column: string): boolean => table.header.cells.includes(column);
  return asList(has("price") ? "bonds" : has("spread") || has("upfront") ? "quotes" : "cumulative")(table);
}

function asMigration(table: Table): Contents {
  const { keys, ...rest } = asNamedRows("rows", (cells) => cells)(table);
  return { ...rest, keys: { ...keys, columns: table.header.cells.slice(1) } };
}

/** A row for each name with a column for each tenor, or a row for each name and tenor. */
function asSpreads(table: Table): Contents {
  const rows = recordsOf(table).map(({ [table.header.cells[0]]: name, recovery, ...rest }) => ({
    name,
    recovery,
    quotes:
      "tenor" in rest || "date" in rest ? [rest] : Object.entries(rest).map(([tenor, spread]) => ({ tenor, spread })),
  }));
  const curves = [...groupBy(rows, ({ name }) => name)].map(([name, own]) => [
    name,
    { recovery: own.find((row) => row.recovery)?.recovery, quotes: own.flatMap(({ quotes }) => quotes) },
  ]);
  return { keys: { spreads: Object.fromEntries(curves) }, list: "spreads", lines: linesBy(table, true) };
}

/** Every place where a deal may name a file: the parent's key, the key that names it, and how it is read. */
const SLOTS: readonly [parent: string, key: string, read: (table: Table) => Contents][] = [
  ["pool", "tape", asList("assets")],
  ["market.index", "file", asList("points")],
  ["market.discount", "file", asList("points")],
  ["pool", "spreads", asSpreads],
  ["curves.*", "file", asCreditCurve],
  ["reference", "file", asCreditCurve],
  ["seller", "file", asCreditCurve],
  ["ratingTable.migration", "file", asMigration],
  ["ratingTable", "file", asNamedRows("ratings", cumulative)],
  ["model.correlation.sectors", "file", asMatrix],
  ["model.correlation.obligors", "file", asMatrix],
  ["model.correlation.loadings", "file", asNamedRows("rows", (cells) => cells)],
];

function parentsOf(document: unknown, parent: string): Path[] {
  if (!parent.endsWith(".*")) return pathsOf(document, parent);
  const path = parent.split(".").slice(0, -1);
  const all = valueAt(document, path);
  return isRecord(all) ? Object.keys(all).map((name) => [...path, name]) : [];
}

/** Reads every file that a deal names into it, so that one schema checks the whole. */
export async function inlineFiles(
  stated: unknown,
  files: Files,
): Promise<{ document: unknown; origins: Origin[]; problems: Problem[] }> {
  let document = stated;
  const origins: Origin[] = [];
  const problems: Problem[] = [];
  for (const [parent, key, read] of SLOTS) {
    for (const path of parentsOf(document, parent)) {
      const holder = valueAt(document, path);
      if (!isRecord(holder)) continue;
      const { [key]: name, ...others } = holder;
      if (typeof name !== "string") continue;
      try {
        const table = readTable(await files(name));
        const { keys, list, lines } = read(table);
        // If the deal states the entries too, the schema reports the conflict.
        if (list in others) continue;
        document = withValue(document, [path], { ...others, ...keys });
        origins.push({ path: [...path, list], file: table.file, lines });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problems.push(...error.problems);
      }
    }
  }
  return { document, origins, problems };
}
