import { percent } from "../../terms/units.js";

/** A number is one that the file itself holds as such. A `fraction` is one that a workbook shows as a percentage. */
export type Value = string | number | { readonly fraction: number };

export interface Row {
  readonly line: number;
  readonly cells: readonly Value[];
}

/** One way to see a file as rows: a sheet of a workbook, or a text under one delimiter. */
export interface Grid {
  readonly sheet?: string;
  readonly encoding?: string;
  readonly delimiter?: string;
  /** Enough rows to find the header in. Blank rows are left out. */
  readonly head: readonly Row[];
  readonly rows: () => readonly Row[];
}

export const HEAD_ROWS = 100;

export const textOf = (value: Value | undefined): string =>
  typeof value === "object" ? percent(value.fraction) : String(value ?? "");

/** Without the invisible characters and odd spaces that pasting leaves. */
export const tidy = (text: string): string =>
  text
    .replace(/[\u200b\u2060\ufeff]/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .normalize("NFC");

export const isBlank = (value: Value | undefined): boolean =>
  value === undefined ||
  (typeof value === "string" && /^(|[-–—]+|\.|#?n\/a|n\.a\.?|na|nan|null|none|nil|<na>|\\n|[$€£] ?-)$/i.test(value));

export function gridOf(rows: readonly Row[], sheet?: string): Grid {
  const filled = rows.filter(({ cells }) => cells.some((cell) => cell !== ""));
  return { sheet, head: filled.slice(0, HEAD_ROWS), rows: () => filled };
}
