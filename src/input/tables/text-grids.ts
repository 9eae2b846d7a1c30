import { CsvError, parse } from "csv-parse/sync";
import { LIMITS } from "../../terms/limits.js";
import { quote } from "../../terms/problems.js";
import { isRecord } from "../../terms/shapes.js";
import { type NamedBytes, refuseFile } from "../files.js";
import { decode } from "../text.js";
import { parseJson } from "../yaml.js";
import { type Grid, gridOf, HEAD_ROWS, type Row, tidy, type Value } from "./grid.js";

function delimitedGrids(file: string, whole: string, encoding: string): Grid[] {
  // Excel reads and writes a first line that names the delimiter.
  const declared = /^"?sep=(.)"?\n/i.exec(whole)?.[1];
  const text = whole.replace(/^"?sep=."?\n/i, "\n").replaceAll("\x1a", "");
  const rowsOf = (delimiter: string, most = Infinity): Row[] => {
    const rows: Row[] = [];
    let cells = 0;
    const keep = (record: string[], { lines }: { lines: number }): null => {
      if ((cells += record.length) > LIMITS.cells)
        refuseFile(file, `the table is too large; the limit is ${LIMITS.cells} cells`);
      // A spreadsheet keeps an identifier as text by writing ="037833100".
      const tidied = record.map((cell) => tidy(cell.replace(/^="(.*)"$/, "$1")));
      if (tidied.some(Boolean)) rows.push({ line: lines, cells: tidied });
      return null;
    };
    try {
      const options = {
        delimiter,
        ltrim: delimiter !== "\t",
        relax_quotes: true,
        relax_column_count: true,
        skip_empty_lines: true,
        max_record_size: 1e6,
      };
      parse(text, { ...options, to: Number.isFinite(most) ? most : undefined, on_record: keep });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      if (most === Infinity)
        refuseFile(
          file,
          "a quotation mark is not closed after this line, or a row is too long; correct it",
          rows.at(-1)?.line,
        );
    }
    return rows;
  };
  return (declared ? [declared] : [",", ";", "\t", "|"]).map((delimiter) => ({
    delimiter,
    encoding,
    head: rowsOf(delimiter, HEAD_ROWS),
    rows: () => rowsOf(delimiter),
  }));
}

function jsonValue(value: unknown): Value {
  if (typeof value === "number") return value;
  return value === null || value === undefined ? "" : tidy(typeof value === "string" ? value : quote(value));
}

/** A list of records, or of rows. `{ mean, sd }` becomes two columns. A line is a place in the list. */
function jsonGrid(file: string, list: readonly unknown[], name?: string): Grid {
  if (list.every(Array.isArray))
    return gridOf(
      list.map((row, i) => ({ line: i + 1, cells: row.map(jsonValue) })),
      name,
    );
  const flat = (entry: [string, unknown]): [string, unknown][] =>
    isRecord(entry[1]) && "mean" in entry[1]
      ? [
          [entry[0], entry[1].mean],
          [`${entry[0]} sd`, entry[1].sd],
        ]
      : [entry];
  const records = list.map(
    (record, i) =>
      new Map(
        isRecord(record)
          ? Object.entries(record).flatMap(flat)
          : refuseFile(file, "each entry of the list must have keys and values", i + 1),
      ),
  );
  const columns = [...new Set(records.flatMap((record) => [...record.keys()]))];
  if (columns.length * records.length > LIMITS.cells)
    refuseFile(file, `the table is too large; the limit is ${LIMITS.cells} cells`);
  return gridOf(
    [
      { line: 0, cells: columns },
      ...records.map((record, i) => ({ line: i + 1, cells: columns.map((column) => jsonValue(record.get(column))) })),
    ],
    name,
  );
}

export function textGrids(source: NamedBytes, stated?: string): Grid[] {
  const { text, encoding } = decode(source, stated);
  if (!/\.(json|jsonl|ndjson)$/i.test(source.name) && !/^\s*(\[\s*[[{]|\{\s*")/.test(text))
    return delimitedGrids(source.name, text, encoding);
  const value = parseJson(
    /\.(jsonl|ndjson)$/i.test(source.name) ? `[${text.trim().split(/\n+/).join(",")}]` : text,
    source.name,
  );
  if (Array.isArray(value)) return [jsonGrid(source.name, value)];
  const lists = Object.entries(isRecord(value) ? value : {}).filter(
    ([, list]) => Array.isArray(list) && typeof list[0] === "object",
  );
  return lists.map(([name, list]) => jsonGrid(source.name, list as unknown[], name));
}
