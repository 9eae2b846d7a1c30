import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import readSheets from "read-excel-file/node";
import { LIMITS } from "../../terms/limits.js";
import { InputError } from "../../terms/problems.js";
import { type NamedBytes, refuseFile } from "../files.js";
import { UNSTORED } from "./columns.js";
import { type Grid, gridOf, tidy, type Value } from "./grid.js";

/** Starts the text that stands in for a cell which the library would misread. */
const MARK = "\ue000";

/** Places among the cell styles that show a percentage. */
function percentStyles(styles: string): Set<string> {
  const attribute = (tag: string, name: string): string => new RegExp(`\\b${name}="([^"]*)"`).exec(tag)?.[1] ?? "";
  const tags = (xml: string, name: string): string[] => xml.match(new RegExp(`<(\\w+:)?${name} [^<>]*>`, "g")) ?? [];
  const custom = tags(styles, "numFmt").filter((tag) =>
    attribute(tag, "formatCode")
      .replace(/&quot;.*?&quot;|\\./g, "")
      .includes("%"),
  );
  const formats = ["9", "10", ...custom.map((tag) => attribute(tag, "numFmtId"))];
  const used = tags(styles.split(/cellXfs/)[1] ?? "", "xf");
  return new Set(used.flatMap((tag, i) => (formats.includes(attribute(tag, "numFmtId")) ? [String(i)] : [])));
}

/** The library reads an error, or a formula with no stored value, as empty, and does not say which cells are percentages. */
function marked(file: string, sheet: string, percents: ReadonlySet<string>): string {
  let [rows, columns] = [0, 0];
  const mark = (cell: string, prefix = "", attributes: string, body: string): string => {
    const [, letters = "", digits = "0"] = /\br="([A-Z]+)(\d+)"/.exec(attributes) ?? [];
    [rows, columns] = [
      Math.max(rows, Number(digits)),
      Math.max(
        columns,
        letters.split("").reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
      ),
    ];
    const [type = "n", style = "0", value] = [
      /\bt="(\w+)"/.exec(attributes)?.[1],
      /\bs="(\d+)"/.exec(attributes)?.[1],
      /<(?:\w+:)?v>([^<]+)</.exec(body)?.[1],
    ];
    const unstored =
      value === undefined && /<(\w+:)?f[ >/]/.test(body) && !(type === "str" && /<(\w+:)?v[ >/]/.test(body));
    const text = unstored
      ? `${UNSTORED}${letters}${digits}`
      : type === "e"
        ? value
        : type === "n" && value && percents.has(style)
          ? MARK + value
          : undefined;
    return text === undefined
      ? cell
      : `<${prefix}c r="${letters}${digits}" t="inlineStr"><${prefix}is><${prefix}t>${text}</${prefix}t></${prefix}is></${prefix}c>`;
  };
  const result = sheet
    .replace(/<(\w+:)?dimension [^<>]*\/>|<(\w+:)?(c|row) [^<>]*\/>/g, "")
    .replace(/<(\w+:)?c( [^<>]*)>((?:[^<]*<(?!\/?(?:\w+:)?c[ >])){0,40}[^<]*)<\/(?:\w+:)?c>/g, mark);
  if (rows * columns > LIMITS.cells)
    refuseFile(
      file,
      `a sheet spans too many cells; the limit is ${LIMITS.cells}. Delete stray cells, or save the table as CSV`,
    );
  return result;
}

/** Unpacks no more than each part declares, so the declared sizes bound the memory. */
function repacked({ name, bytes }: NamedBytes): Buffer {
  let size = 0;
  const parts = unzipSync(bytes, {
    filter: (part) => {
      if (!/^xl\/.*\.(xml|rels)$/.test(part.name)) return false;
      if ((size += part.originalSize) > LIMITS.unpackedBytes)
        refuseFile(
          name,
          `the workbook unpacks to over ${LIMITS.unpackedBytes / 2 ** 20} MB; save the one sheet as CSV`,
        );
      return true;
    },
  });
  const percents = percentStyles(strFromU8(parts["xl/styles.xml"] ?? new Uint8Array()));
  for (const part of Object.keys(parts))
    if (/^xl\/worksheets\/[^/]*\.xml$/.test(part))
      parts[part] = strToU8(marked(name, strFromU8(parts[part]), percents));
  return Buffer.from(zipSync(parts, { level: 0 }));
}

function valueIn(cell: unknown): Value {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? "#DATE" : cell.toISOString().slice(0, 10);
  if (typeof cell === "string") return cell.startsWith(MARK) ? { fraction: Number(cell.slice(1)) } : tidy(cell);
  return typeof cell === "number" ? cell : typeof cell === "boolean" ? String(cell) : "";
}

export async function workbookGrids(source: NamedBytes): Promise<Grid[]> {
  try {
    const sheets = await readSheets(repacked(source));
    return sheets.map(({ sheet, data }) =>
      gridOf(
        data.map((row, i) => ({ line: i + 1, cells: row.map(valueIn) })),
        sheet,
      ),
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    return refuseFile(source.name, "this is not a readable xlsx workbook; save it again as xlsx or CSV");
  }
}
