import { Document, isPair, isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument, visit } from "yaml";
import { InputError, type Path } from "../terms/problems.js";
import { refuseFile } from "./files.js";

export interface Parsed {
  readonly value: unknown;
  /** The line of a key, or of the nearest thing above it that the text has. */
  readonly lineOf: (path: Path) => number | undefined;
}

const MAX_ALIASES = 1000;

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
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: "error" });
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
  visit(document, {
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
    return { value: document.toJS({ maxAliasCount: MAX_ALIASES }), lineOf };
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
