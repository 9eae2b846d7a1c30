import { parseDeal } from "../../src/index.ts";

export const portfolio = (assets, model, more = {}) =>
  parseDeal({ format: 1, kind: "portfolio", asOf: "2026-01-15", pool: { assets }, model, ...more });
