import { readFile } from "node:fs/promises";
import { isAbsolute, join } from "node:path";
import { InputError } from "../terms/problems.js";
import { own } from "../terms/shapes.js";

export interface NamedBytes {
  /** As messages should show it. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Fetches a file that a deal or an option names. */
export type Files = (name: string) => Promise<NamedBytes>;

export function refuseFile(file: string, message: string, line?: number): never {
  throw new InputError([{ file, line, path: "", message }]);
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file; check the name. A file named in a deal is relative to the deal file",
  EACCES: "no permission to read it",
  EISDIR: "this is a folder; name a file in it",
};

export function filesOnDisk(folder: string): Files {
  return async (named) => {
    const name = isAbsolute(named) ? named : join(folder, named);
    try {
      return { name, bytes: await readFile(name) };
    } catch (error) {
      const { code = "", message } = error as NodeJS.ErrnoException;
      return refuseFile(name, REASONS[code] ?? message);
    }
  };
}

export type FileContents = Readonly<Record<string, string | Uint8Array>>;

/** Only the files handed over: this never touches the disk. */
export function filesInMemory(contents: FileContents = {}): Files {
  return async (name) => {
    // A browser knows a file by its name alone, without its folder.
    const content =
      own(contents, name) ??
      own(contents, name.replace(/^.*[\\/]/, "")) ??
      refuseFile(name, "this file was not supplied; pass it in `files`, under this name");
    return { name, bytes: typeof content === "string" ? new TextEncoder().encode(content) : content };
  };
}
