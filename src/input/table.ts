import { CsvError, parse } from "csv-parse/sync";
import { type NamedBytes, refuseFile } from "./files.js";
import { decodeText } from "./text.js";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  readonly file: string;
  readonly header: Row;
  readonly rows: readonly Row[];
}

export function readTable(source: NamedBytes): Table {
  const rows: Row[] = [];
  const keep = (cells: string[], { lines }: { lines: number }): null => {
    if (cells.some(Boolean)) rows.push({ line: lines, cells });
    return null;
  };
  try {
    parse(decodeText(source), { trim: true, skip_empty_lines: true, on_record: keep });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    refuseFile(source.name, `${error.message}; save the file as comma-separated values`, Number(error.lines));
  }
  if (rows.length === 0) refuseFile(source.name, "the file is empty; give a header and a row for each entry");
  return { file: source.name, header: rows[0], rows: rows.slice(1) };
}

/** A row's cells under their columns' names, without the empty ones. */
export function recordsOf({ file, header, rows }: Table): Record<string, string>[] {
  const twice = header.cells.find((name, i) => header.cells.indexOf(name) < i);
  if (twice !== undefined) refuseFile(file, `two columns are named "${twice}"; keep one`, header.line);
  return rows.map(({ cells }) =>
    Object.fromEntries(header.cells.flatMap((name, i) => (cells[i] ? [[name, cells[i]]] : []))),
  );
}
