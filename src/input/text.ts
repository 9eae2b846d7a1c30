import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import { quote } from "../terms/problems.js";
import { type NamedBytes, refuseFile } from "./files.js";

/** Loaded only for the few files that need it. */
const iconv = (): typeof Iconv => createRequire(import.meta.url)("iconv-lite") as typeof Iconv;

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes[2] === 0 && bytes[3] === 0 ? "utf-32le" : "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero bytes beside plain letters.
  const head = bytes.subarray(0, 200);
  const zeros = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > head.length / 4) return "utf-16le";
  if (zeros(0) > head.length / 4) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** A file's text, with plain line feeds. Node's own decoder garbles Windows-1252, so iconv-lite does the work. */
export function decode({ name, bytes }: NamedBytes, stated?: string): { text: string; encoding: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (stated !== undefined && !iconv().encodingExists(stated))
    refuseFile(name, `the encoding ${quote(stated)} is not known; give one such as windows-1250 or shift_jis`);
  const encoding = stated ?? encodingOf(buffer);
  // Western text has no run of accented letters, and no UTF-8 sequence.
  const foreign =
    encoding === "windows-1252" &&
    !stated &&
    /[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]|[\xa1-\xff]{4}/.test(buffer.toString("latin1"));
  if (foreign)
    refuseFile(
      name,
      "the encoding is ambiguous: it is neither UTF-8 nor Western; save the file as UTF-8, or set `encoding`",
    );
  const text = encoding === "utf-8" ? buffer.toString() : iconv().decode(buffer, encoding);
  if (text.includes("\0")) refuseFile(name, "this is not a text file; save it as YAML, JSON, CSV or xlsx");
  const plain = text
    .replace(/\r+\n?/g, (ending) => (ending.endsWith("\n") ? "\n" : "\n".repeat(ending.length)))
    .replace(/^\uFEFF+/, "");
  return { text: plain, encoding };
}
