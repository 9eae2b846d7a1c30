import { link, rename, rm, writeFile } from "node:fs/promises";
import { refuseFile } from "../input/files.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "its folder does not exist; create it first",
  EEXIST: "this file exists already; choose another name",
  EISDIR: "this is a folder; name a file",
  EACCES: "no permission to write here",
};

/** Writes beside the target and then moves into place, so that the file is whole or absent. */
export async function writeWhole(file: string, content: string | Uint8Array, { replace = true } = {}): Promise<void> {
  const draft = `${file}.${process.pid}.part`;
  try {
    await writeFile(draft, content);
    await (replace ? rename : link)(draft, file);
  } catch (error) {
    const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ""];
    if (reason === undefined) throw error;
    refuseFile(file, reason);
  } finally {
    await rm(draft, { force: true });
  }
}
