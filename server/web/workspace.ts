import { isCollection, parseDocument } from "yaml";
import type { ApiRequest } from "../request.js";

/** A deal as the user wrote it, with the files that it names. */
export interface Workspace {
  readonly name: string;
  readonly text: string;
  readonly files: NonNullable<ApiRequest["files"]>;
}

export type Key = readonly (string | number)[];

const STORED = "tranchery.workspace";

export function restore(): Workspace | undefined {
  try {
    return (JSON.parse(localStorage.getItem(STORED) ?? "null") as Workspace | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** False if the browser has no room for it. */
export function store(workspace: Workspace): boolean {
  try {
    localStorage.setItem(STORED, JSON.stringify(workspace));
    return true;
  } catch {
    return false;
  }
}

/** Sets keys, or removes those given as undefined, and keeps the text's comments. */
export function withKeys(workspace: Workspace, changes: readonly (readonly [Key, unknown])[]): Workspace {
  const document = parseDocument(workspace.text);
  if (document.errors.length > 0) return workspace;
  for (const [key, value] of changes) {
    const parent = document.getIn(key.slice(0, -1));
    if (value === undefined) {
      if (isCollection(parent)) document.deleteIn(key);
    } else if (parent === undefined || isCollection(parent))
      document.setIn(key, typeof value === "string" && String(Number(value)) === value ? Number(value) : value);
  }
  return { ...workspace, text: document.toString({ lineWidth: 0 }) };
}

const base64Of = (file: File): Promise<string> =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener("load", () => resolve((reader.result as string).split(",")[1] ?? ""));
    reader.addEventListener("error", () => reject(reader.error));
    reader.readAsDataURL(file);
  });

async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** Takes in a deal, the files that it names, or a tape to replace its pool. Tables go as bytes, for the server to decode. */
export async function withDropped(workspace: Workspace, dropped: readonly File[]): Promise<Workspace> {
  const tables: File[] = [];
  for (const file of dropped) {
    const text = /\.(ya?ml|json)$/i.test(file.name) ? await textOf(file) : undefined;
    if (text !== undefined && (!/\.json$/i.test(file.name) || /"kind"\s*:/.test(text)))
      workspace = { ...workspace, name: file.name, text };
    else tables.push(file);
  }
  for (const file of tables) {
    const others = Object.entries(workspace.files).filter(([name]) => !name.endsWith(`/${file.name}`));
    workspace = {
      ...workspace,
      files: { ...Object.fromEntries(others), [file.name]: { base64: await base64Of(file) } },
    };
    if (!workspace.text.includes(file.name) && parseDocument(workspace.text).has("pool"))
      workspace = withKeys(workspace, [
        [["pool", "tape"], file.name],
        [["pool", "assets"], undefined],
      ]);
  }
  return workspace;
}

export function download({ name, text }: Workspace): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/yaml" }));
  link.download = name.replace(/(\.\w+)?$/, ".yaml");
  link.click();
  URL.revokeObjectURL(link.href);
}
