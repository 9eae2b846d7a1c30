// Each file under cases/expected names the publication or the independent model that its figures come from.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { inRepo, resultOf, tranchery } from "./support/command.js";
import { expectNear } from "./support/expect.js";

const cwd = inRepo("test/cases");

/** Each expected leaf beside the result's, with its path. A list's length is a leaf too. */
function leaves(wanted, got, path = "") {
  if (wanted === null || typeof wanted !== "object" || "se" in wanted) return [{ path, wanted, got }];
  const keys = [...(Array.isArray(wanted) ? ["length"] : []), ...Object.keys(wanted)];
  return keys.flatMap((key) => leaves(wanted[key], got?.[key], `${path}.${key}`));
}

const expectSame = ({ path, wanted, got }) => expect(got, path).toBe(wanted);

function expectLeaf({ path, wanted, got }, tolerances) {
  if (wanted === null || typeof wanted === "string" || path.endsWith(".length"))
    return expectSame({ path, wanted, got });
  const value = wanted.value ?? wanted;
  const [absolute, relative] = tolerances[path.split(".").at(-1)] ?? tolerances.default;
  // The cases allow 4.5 combined standard errors, and cap the product's own at a quarter of the figure.
  const noise = Math.hypot(wanted.se ?? 0, Math.min(got.se ?? 0, Math.abs(value) / 4));
  expectNear(got, value, absolute + relative * Math.abs(value) + 4.5 * noise);
}

function expectRefusal(args, cause) {
  const { status, stderr } = tranchery(args, { cwd });
  expect(status).toBe(2);
  expect(stderr).toMatch(new RegExp(cause, "i"));
}

describe.each(readdirSync(`${cwd}/expected`))("%s", (file) => {
  const { runs } = JSON.parse(readFileSync(`${cwd}/expected/${file}`, "utf8"));
  test.each(runs.map((run) => [run.args.join(" "), run]))("%s", (_, { args, expect: wanted, refusal, tolerance }) => {
    if (refusal) expectRefusal(args, refusal);
    else for (const leaf of leaves(wanted, resultOf(args, { cwd }))) expectLeaf(leaf, tolerance);
  });
});
