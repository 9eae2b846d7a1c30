import type * as z from "zod";
import { resolveCash } from "../cash/resolve.js";
import { cashCdoSchema } from "../cash/schema.js";
import { refuse } from "../terms/problems.js";
import { isRecord, parseTerms } from "../terms/shapes.js";
import { choice } from "../terms/units.js";

function kind<Schema extends z.ZodType>(
  schema: Schema,
  resolve: (terms: z.output<Schema>) => { readonly warnings: readonly string[] },
) {
  return { schema, resolve };
}

/** Each kind of file: its schema, and the step that checks its terms against each other. */
export const KINDS = {
  "cash-cdo": kind(cashCdoSchema, resolveCash),
};

export type Kind = keyof typeof KINDS;
export type Terms<K extends Kind = Kind> = z.output<(typeof KINDS)[K]["schema"]>;

export function kindOf(document: unknown): Kind {
  if (!isRecord(document)) refuse([], "this is not a deal; `tranchery init cash-cdo` writes one to start from");
  return parseTerms(choice(Object.keys(KINDS) as Kind[]), document.kind, ["kind"]);
}
