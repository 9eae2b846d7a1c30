import { groupBy } from "../../numerics/arrays.js";
import { quote } from "../../terms/problems.js";
import type { Reading } from "../../terms/reading.js";
import { type NamedBytes, refuseFile } from "../files.js";
import { cellsOf, decodeColumn, UNSTORED } from "./columns.js";
import type { Heading, TableField } from "./fields.js";
import { isBlank, type Row, textOf } from "./grid.js";
import { written } from "./numbers.js";
import { findTable, type FoundTable, isRemark, keepRows } from "./table.js";

/** A table with names down its side and along its top. An empty cell is undefined. */
export interface NamedRows {
  readonly columns: readonly Heading[];
  readonly rows: readonly {
    readonly name: string;
    readonly line: number;
    readonly values: readonly (number | undefined)[];
  }[];
  readonly warnings: readonly string[];
}

/** A header is followed by a name and figures, and has no figures with decimals itself. */
export function matrixScore(headings: readonly Heading[], next?: Row): number {
  const figures = next?.cells.slice(1).filter((cell) => !isBlank(cell)) ?? [];
  if (figures.length === 0 || !figures.every((cell) => written(cell) || textOf(cell).startsWith(UNSTORED))) return 0;
  return headings.slice(1).some(({ text }) => /^-?\d*[.,]\d+%?$|^\d+%$/.test(text))
    ? 0
    : headings.slice(1).filter(({ text }) => text).length;
}

/** All the figures share one decimal mark and one unit, but for the columns that `apart` gives a field of their own. */
export function namedRows(
  table: FoundTable,
  field: TableField,
  apart: (heading: Heading) => TableField | undefined = () => undefined,
): NamedRows {
  keepRows(table, (row) => (isRemark(row) ? { reason: "note" } : undefined));
  const { headings, rows, file } = table;
  const places = [...headings.keys()].filter(
    (place) => place > 0 && (headings[place].text || rows.some(({ cells }) => !isBlank(cells[place]))),
  );
  const byPlace = new Map<number, readonly unknown[]>();
  for (const [own, group] of groupBy(places, (place) => apart(headings[place]))) {
    const heading = {
      ...headings[group[0]],
      text: group.map((place) => headings[place].text).join(", "),
      unit: headings[group[0]].unit ?? (own ? undefined : headings[0].unit),
    };
    const cells = group.flatMap((place) => cellsOf(table, place, "", field).cells);
    const { values } = decodeColumn(table, { key: own ? heading.key : "values", field: own ?? field, heading, cells });
    group.forEach((place, i) => byPlace.set(place, values.slice(i * rows.length, (i + 1) * rows.length)));
  }
  const seen = new Set<string>();
  const named = rows.map(({ line, cells }, row) => {
    const name = textOf(cells[0]);
    if (!name || seen.has(name))
      refuseFile(
        file,
        name ? `${quote(name)} has two rows; keep one` : "this row has no name; give it one in the first column",
        line,
      );
    seen.add(name);
    return { name, line, values: places.map((place) => byPlace.get(place)?.[row] as number | undefined) };
  });
  return { columns: places.map((place) => headings[place]), rows: named, warnings: table.warnings };
}

export async function readMatrix(source: NamedBytes, field: TableField, reading: Reading): Promise<NamedRows> {
  if (reading.columns) refuseFile(source.name, "`columns` has no effect on a matrix; remove it");
  return namedRows(
    await findTable(
      source,
      reading,
      matrixScore,
      "give names along the top and down the side, and only figures between",
    ),
    field,
  );
}
