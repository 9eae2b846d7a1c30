import { readRating } from "../../curves/ratings.js";
import { sum, sumBy } from "../../numerics/arrays.js";
import { memoize } from "../../numerics/memo.js";
import { LIMITS } from "../../terms/limits.js";
import { type Problem, quote, refuseAny, suggest } from "../../terms/problems.js";
import type { Reading, TableSource } from "../../terms/reading.js";
import { type NamedBytes, refuseFile } from "../files.js";
import { UNSTORED } from "./columns.js";
import { dateIn } from "./dates.js";
import { ASSET_FIELDS, type TableFields } from "./fields.js";
import { isBlank, textOf } from "./grid.js";
import { currencyIn, marksFor, numberOf, written } from "./numbers.js";
import { candidatesIn, decodeRecords, type Entry, findRecords, type Records, spellRates } from "./records.js";
import { type FoundTable, isRemark, keepRows } from "./table.js";

/** Columns that help to read a row, and are no key of an asset. */
const HELPERS = ["description", "recoverySd", "lgd", "rateType", "assetType", "currency"];

const NOT_A_LOAN_TYPE =
  /^(cash|money market|(common |preferred |private )?(equity|equities|stocks?|shares)|common|warrants?|rights?|currency|fx|other assets)\b/i;
const NOT_A_LOAN_NAME =
  /^(us dollars?|(usd |net )?cash\b|(net )?other assets)|\b(common (stock|shares|equity)|preferred (stock|shares)|warrants?|money market|equity)\b/i;
const TOTAL = /^(grand |sub[- ]?|portfolio )?(totals?|sum|summe|gesamt)\b|\btotal:?$|^(weighted )?average\b/i;
const UNRATED = /^(nr|wr|wd|n\.r\.|not rated|unrated|withdrawn)$/i;

/** Says why a row is no asset. A name alone never decides: Total SE and Cash America have maturities and ratings. */
function sorter(table: FoundTable, fields: TableFields): Parameters<typeof keepRows>[1] {
  const candidates = candidatesIn(table.headings, fields, table.reading);
  const placesOf = memoize((...keys: string[]) => keys.flatMap((key) => candidates.get(key)?.flat() ?? []));
  const [parPlaces, typePlaces, namePlaces] = [
    placesOf("par"),
    placesOf("assetType"),
    placesOf("id", "obligor", "description"),
  ];
  const [datedPlaces, payingPlaces] = [
    placesOf("maturity", "rating"),
    placesOf("spread", "coupon", "pd", "hazard", "curve"),
  ];
  const [mark = "point"] = marksFor(
    table.rows.flatMap(({ cells }) => parPlaces.flatMap((place) => written(cells[place] ?? "") ?? [])),
  );
  return (row) => {
    const texts = (places: readonly number[]): string[] =>
      places.filter((place) => !isBlank(row.cells[place])).map((place) => textOf(row.cells[place]));
    const amounts = parPlaces.flatMap((place) => {
      const number = written(row.cells[place] ?? "");
      return (number && numberOf(number, mark, table.headings[place].scale)) ?? [];
    });
    const amount = amounts.find(Boolean) ?? amounts.at(0);
    const [names, dated] = [
      texts(namePlaces),
      texts(datedPlaces).some((text) => readRating(text) || dateIn(text, "dmy") || dateIn(text, "mdy")),
    ];
    const filled = row.cells.filter((cell) => !isBlank(cell));
    const bare = !dated && texts(payingPlaces).length === 0;
    if (
      !dated &&
      [textOf(filled[0]), ...names].some(
        (text) => TOTAL.test(text) && (bare || datedPlaces.length > 0 || /^\w+:?$/.test(text)),
      )
    )
      return { reason: "total", amount };
    if (texts(parPlaces).some((text) => text.startsWith(UNSTORED))) return undefined;
    // Such as a footer's "Prepared by, the trustee", in a table too wide for that to be a row.
    const scanty = bare && filled.length <= 2 && table.headings.length > 3;
    if (
      amount === undefined &&
      parPlaces.length > 0 &&
      (scanty || (isRemark(row) && (texts(parPlaces).length === 0 || filled.length === 1 || row === table.rows[0])))
    )
      return { reason: "note" };
    if (parPlaces.length === 0 && table.headings.length > 2 && isRemark(row)) return { reason: "note" };
    if (texts(typePlaces).some((type) => NOT_A_LOAN_TYPE.test(type) && !/pay|flow/i.test(type)))
      return { reason: "not a loan or a bond", amount };
    if (!dated && datedPlaces.length > 0 && names.some((name) => NOT_A_LOAN_NAME.test(name)))
      return { reason: "not a loan or a bond", amount };
    if (amount === 0) return { reason: "no par", amount };
    return namePlaces.length > 0 && filled.length === 1 && amount !== undefined && names.length === 0
      ? { reason: "total", amount }
      : undefined;
  };
}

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
  { description: _text, assetType: _type, currency: _currency, rateType, recoverySd, lgd, ...asset }: Entry,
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
  const type = typeof rateType === "string" ? rateType : "";
  const [fixed, floating] = [/^fix/i.test(type), /^(fl|var|adj|frn)/i.test(type)];
  if (type && !fixed && !floating) report(`the rate type ${quote(type)} is not known; write fixed or floating`);
  if (fixed ? asset.coupon === undefined && asset.spread : floating && asset.spread === undefined && asset.coupon) {
    report(`this asset is ${type}, but has no ${fixed ? "coupon" : "spread"}; give one`);
  }
  // A floating loan's coupon is only today's. A spread of zero beside a coupon stands for none.
  const floats = floating || (!fixed && asset.spread !== undefined && (asset.spread !== 0 || !asset.coupon));
  for (const key of floats ? ["coupon"] : asset.coupon === undefined ? [] : ["spread", "floor"]) delete asset[key];
  return asset;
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

function leftOutWarnings(
  { leftOut, unused }: TableSource,
  entries: readonly Entry[],
  lastLine: number,
  keys: readonly string[],
): string[] {
  const others = leftOut.filter(
    ({ reason, line }) => ["no par", "not a loan or a bond"].includes(reason) || (reason === "note" && line < lastLine),
  );
  const [par, more] = [
    sumBy(entries, (entry) => Number(entry.par ?? 0) * Number(entry.count ?? 1)),
    sumBy(others, ({ amount = 0 }) => amount),
  ];
  const totals = leftOut
    .filter(({ reason, amount }) => reason === "total" && amount !== undefined)
    .map(({ amount = 0 }) => amount);
  const agrees = [...totals, sum(totals)].some((total) =>
    [par, par + more].some((ours) => Math.abs(total - ours) <= 1e-5 * ours),
  );
  const lacking = keys.filter((key) => key.length > 4 && entries.every((entry) => entry[key] === undefined));
  const isNear = (name: string, key: string): boolean =>
    name.toLowerCase() !== key.toLowerCase() &&
    Math.abs(key.length - name.length) < 2 &&
    suggest(name, [key]).startsWith("did you");
  const misspelt = unused.filter((name) => lacking.some((key) => isNear(name, key)));
  return [
    ...(others.length > 0
      ? [`rows left out: ${others.length}, with par of ${more}; \`tranchery pool\` lists them`]
      : []),
    ...(totals.length > 0 && !agrees ? [`its total is ${totals.at(-1)}, but its rows sum to ${par}`] : []),
    ...misspelt.map((name) => `column ${quote(name)} was not used; ${suggest(name, lacking)}`),
  ];
}

/** `keys` are those that the deal's kind allows on an asset. */
export async function readTape(
  source: NamedBytes,
  keys: readonly string[],
  reading: Reading,
  currency?: string,
): Promise<Records> {
  const fields = Object.fromEntries(
    Object.entries(ASSET_FIELDS).filter(([key]) => keys.includes(key) || HELPERS.includes(key)),
  );
  const table = await findRecords(source, fields, reading);
  keepRows(table, sorter(table, ASSET_FIELDS));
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
  const warnings = leftOutWarnings(read, entries, lines[lines.length - 1], keys);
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
