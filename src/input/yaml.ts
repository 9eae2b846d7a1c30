import {
  Document,
  isAlias,
  isMap,
  isPair,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type Node,
  parseDocument,
  visit,
} from "yaml";
import { LIMITS } from "../terms/limits.js";
import { InputError, type Path, quote } from "../terms/problems.js";
import { checkSize, refuseFile } from "./files.js";

export interface Parsed {
  readonly value: unknown;
  /** The line of a key, or of the nearest thing above it that the text has. */
  readonly lineOf: (path: Path) => number | undefined;
}

const TOO_DEEP = `nested more than ${LIMITS.depth} deep, or an alias holds itself; flatten it`;

export function checkDepth(value: unknown, file: string, depth = 0): void {
  if (typeof value !== "object" || value === null) return;
  if (depth > LIMITS.depth) refuseFile(file, TOO_DEEP);
  for (const each of Object.values(value)) checkDepth(each, file, depth + 1);
}

/** Before parsing, which would run out of stack. */
function checkNesting(text: string, file: string): void {
  let depth = 0;
  for (const token of new Lexer().lex(text)) {
    depth += Number(token === "[" || token === "{") - Number(token === "]" || token === "}");
    if (depth > LIMITS.depth) refuseFile(file, TOO_DEEP);
  }
  if (/^ {500}|(?:[-?] +){40}/m.test(text)) refuseFile(file, TOO_DEEP);
}

export function parseJson(text: string, file: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    checkDepth(value, file);
    return value;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const position = /position (\d+)/.exec(error.message)?.[1];
    return refuseFile(
      file,
      "this is not well-formed JSON; check the commas, brackets and quotes",
      position ? text.slice(0, Number(position)).split("\n").length : undefined,
    );
  }
}

function offsetOf(document: Document, path: Path): number | undefined {
  let node: unknown = document.contents;
  let offset = (node as Node | null)?.range?.[0];
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
      : undefined;
    const next = (pair?.key ?? (isSeq(node) ? node.items[Number(key)] : undefined)) as Node | undefined;
    if (!next) break;
    offset = next.range?.[0];
    node = pair ? pair.value : next;
  }
  return offset;
}

/** YAML or JSON. A number that would not read back as written, such as 037833100 or 12345E678, stays text. */
export function parseYaml(text: string, file: string): Parsed {
  checkSize(file, text.length, LIMITS.dealBytes);
  checkNesting(text, file);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    uniqueKeys: false,
    logLevel: "error",
  });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const faults = [...document.errors, ...document.warnings];
  if (faults.length > 0) {
    const fix = "check the indentation, brackets and quotes here";
    throw new InputError(
      faults
        .slice(0, 5)
        .map(({ pos, message }) => ({ file, line: lineAt(pos[0]), path: "", message: `${message}; ${fix}` })),
    );
  }
  let aliases = 0;
  visit(document, {
    Alias() {
      if (++aliases > LIMITS.aliases)
        refuseFile(file, `more than ${LIMITS.aliases} aliases; write the aliased values out`);
    },
    // The parser's own check of keys takes quadratic time.
    Map(_, { items }) {
      const keys = new Set<string>();
      for (const { key } of items) {
        if (keys.has(String(key)))
          refuseFile(
            file,
            `the key ${quote(String(key))} is given twice; keep one`,
            lineAt((key as Node | null)?.range?.[0] ?? 0),
          );
        keys.add(String(key));
      }
    },
    Scalar(_, node) {
      if (typeof node.value === "number" && node.source !== undefined && String(node.value) !== node.source)
        node.value = node.source;
    },
  });
  const lineOf = (path: Path): number | undefined => {
    const offset = offsetOf(document, path);
    return offset === undefined ? undefined : lineAt(offset);
  };
  try {
    return { value: document.toJS({ maxAliasCount: LIMITS.aliases }), lineOf };
  } catch (error) {
    return refuseFile(file, `${(error as Error).message}; write the aliased values out`);
  }
}

/** YAML in which each entry of a list, and each small group of keys, takes one line. */
export function yamlText(value: unknown): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, path) {
      const flat = node.items.every((item) => isScalar(isPair(item) ? item.value : item));
      node.flow = isSeq(path[path.length - 1]) || (flat && path.length > 1 && (isSeq(node) || node.items.length <= 4));
    },
  });
  return document.toString({ lineWidth: 0 });
}
