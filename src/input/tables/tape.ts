import { readRating } from "../../curves/ratings.js";
import { LIMITS } from "../../terms/limits.js";
import { type Problem, quote, refuseAny } from "../../terms/problems.js";
import type { Reading } from "../../terms/reading.js";
import { type NamedBytes, refuseFile } from "../files.js";
import { ASSET_FIELDS } from "./fields.js";
import { textOf } from "./grid.js";
import { currencyIn, written } from "./numbers.js";
import { withRatesSplit } from "./rate-notes.js";
import { candidatesIn, decodeRecords, type Entry, findRecords, type Records, spellRates } from "./records.js";
import { type FoundTable, keepRows } from "./table.js";
import { IN_DEFAULT, sorter, tapeWarnings } from "./tape-rows.js";

/** Columns that help to read a row, and are no key of an asset. */
const HELPERS = [
  "description",
  "recoverySd",
  "lgd",
  "rateType",
  "isFixed",
  "isFloating",
  "status",
  "assetType",
  "currency",
];

const UNRATED = /^(nr|wr|wd|n\.r\.|not rated|unrated|withdrawn)$/i;

function checkCurrency({ file }: FoundTable, found: readonly string[], stated?: string): void {
  const all = [
    ...new Set(
      [...found, ...(stated && found.length > 0 ? [currencyIn(stated) ?? stated] : [])].map((each) =>
        each.toUpperCase(),
      ),
    ),
  ];
  const distinct = all.filter(
    (each) =>
      !(each === "$" && all.some((other) => /^[A-Z]{2}D$/.test(other))) &&
      !(each === "¥" && all.some((other) => /JPY|CNY/.test(other))),
  );
  if (distinct.length > 1)
    refuseFile(
      file,
      `the assets and the deal are in more than one currency: ${distinct.join(", ")}; convert the amounts to one`,
    );
}

/** Turns a row's fields into an asset's keys. */
function assetOf(
  {
    description: _text,
    assetType: _type,
    currency: _currency,
    rateType,
    isFixed,
    isFloating,
    status,
    recoverySd,
    lgd,
    ...asset
  }: Entry,
  report: (message: string) => void,
): Entry {
  if (typeof asset.rating === "string" && UNRATED.test(asset.rating)) delete asset.rating;
  if (typeof lgd === "number") asset.recovery ??= Number((1 - lgd).toFixed(12));
  if (recoverySd) asset.recovery = { mean: asset.recovery, sd: recoverySd };
  if (typeof asset.dayCount === "string")
    asset.dayCount = asset.dayCount
      .toUpperCase()
      .replace(/\s/g, "")
      .replace(/ACTUAL|\bA\b/g, "ACT")
      .replace(/365(FIXED)?$/, "365F");
  if (typeof asset.amortization === "string" && /^bullet$/i.test(asset.amortization)) delete asset.amortization;
  if (typeof status === "string" && IN_DEFAULT.test(status)) asset.defaulted ||= true;
  const flagged =
    isFixed === true || isFloating === false ? "fixed" : isFixed === false || isFloating === true ? "floating" : "";
  // A column for the index may hold its rate, which says nothing.
  const type = flagged || (typeof rateType === "string" && !written(rateType) ? rateType : "");
  const [fixed, floating] = [/^fix/i.test(type), /^(fl|var|adj|frn)|sofr|sfr|ibor|sonia|estr/i.test(type)];
  if (type && !fixed && !floating) report(`the rate type ${quote(type)} is not known; write fixed or floating`);
  if (fixed ? asset.coupon === undefined && asset.spread : floating && asset.spread === undefined && asset.coupon) {
    report(`this asset is ${fixed ? "fixed" : "floating"}, but has no ${fixed ? "coupon" : "spread"}; give one`);
  }
  // A floating loan's coupon is only today's. A spread of zero beside a coupon stands for none.
  const floats = floating || (!fixed && asset.spread !== undefined && (asset.spread !== 0 || !asset.coupon));
  for (const key of floats ? ["coupon"] : asset.coupon === undefined ? [] : ["spread", "floor"]) delete asset[key];
  return asset;
}

/** An asset that the preferred agency does not rate takes the next one's rating. */
function fillRatings(
  { headings, reading, rows }: FoundTable,
  entries: readonly Entry[],
  warn: (message: string) => void,
): void {
  for (const place of candidatesIn(headings, ASSET_FIELDS, reading).get("rating")?.flat() ?? []) {
    const lacks = ({ rating = "NR" }: Entry): boolean => UNRATED.test(rating as string);
    const filled = [...entries.keys()].filter(
      (row) => lacks(entries[row]) && readRating(textOf(rows[row].cells[place])),
    );
    for (const row of filled) entries[row].rating = textOf(rows[row].cells[place]);
    if (filled.length > 0)
      warn(`unrated assets that took their rating from ${quote(headings[place].text)}: ${filled.length}`);
  }
}

/** Gives every asset its own id, and one spelling to obligors that differ only in case. */
function identify(entries: readonly Entry[], lines: readonly number[], warn: (message: string) => void): void {
  const [ids, spellings] = [new Map<string, number>(), new Map<string, string>()];
  const repeated: string[] = [];
  entries.forEach((entry, i) => {
    const { id: given, obligor, description } = entry as Partial<Record<string, string>>;
    if (obligor)
      entry.obligor =
        spellings.get(obligor.toLowerCase()) ??
        spellings.set(obligor.toLowerCase(), obligor).get(obligor.toLowerCase());
    const id = given ?? description ?? obligor ?? `Line ${lines[i]}`;
    const uses = (ids.get(id) ?? 0) + 1;
    ids.set(id, uses);
    entry.id = uses === 1 ? id : `${id} (${uses})`;
    if (uses > 1) entry.obligor ??= id;
    if (uses === 2 && given) repeated.push(id);
    if (entry.count !== undefined && entry.obligor === entry.id) delete entry.obligor;
  });
  if (repeated.length > 0)
    warn(
      `these ids are on more than one row, and every row was counted: ${repeated.slice(0, 5).join(", ")}${repeated.length > 5 ? ", …" : ""}`,
    );
}

/** `keys` are those that the deal's kind allows on an asset. */
export async function readTape(
  source: NamedBytes,
  keys: readonly string[],
  reading: Reading,
  { currency, needsPar }: { currency?: string; needsPar: boolean },
): Promise<Records> {
  const fields = Object.fromEntries(
    Object.entries(ASSET_FIELDS).filter(([key]) => keys.includes(key) || HELPERS.includes(key)),
  );
  const found = await findRecords(source, fields, reading);
  if (needsPar && !candidatesIn(found.headings, fields, reading).has("par")) {
    refuseFile(
      found.file,
      `no column gives par among ${found.headings.map(({ text }) => text).join(", ")}; name it with \`columns: { par: NAME }\`, or --column par=NAME`,
      found.headerLine,
    );
  }
  keepRows(found, sorter(found, ASSET_FIELDS));
  const table = withRatesSplit(found, fields);
  if (table.rows.length > LIMITS.assets)
    refuseFile(table.file, `${table.rows.length} assets are too many; the limit is ${LIMITS.assets}`);
  const { entries, lines, source: read, currencies } = decodeRecords(table, fields);
  checkCurrency(
    table,
    [
      ...currencies,
      ...entries.flatMap((entry) =>
        typeof entry.currency === "string" ? (currencyIn(entry.currency) ?? entry.currency) : [],
      ),
    ],
    currency,
  );
  const warnings = tapeWarnings(read, entries, lines[lines.length - 1], keys);
  fillRatings(table, entries, (message) => warnings.push(message));
  identify(entries, lines, (message) => warnings.push(message));
  const problems: Problem[] = [];
  const assets = entries.map((entry, i) =>
    assetOf(entry, (message) => problems.push({ file: table.file, line: lines[i], path: "", message })),
  );
  refuseAny(problems);
  return {
    entries: assets.map((asset) => spellRates(asset, fields)),
    lines,
    source: read,
    warnings: [...table.warnings, ...warnings.map((warning) => `${table.file}: ${warning}`)],
  };
}
