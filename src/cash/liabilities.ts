import { tenorYears } from "../dates/day.js";
import { periodsPerYear } from "../dates/schedule.js";
import { repeatedNames } from "../terms/header.js";
import { type Problem, problem, quote, refuseAny } from "../terms/problems.js";
import { standardWaterfalls } from "../waterfall/standard.js";
import type { CoverageTest, Structure } from "../waterfall/structure.js";
import type { CashCdo } from "./schema.js";

const NOTE_ONLY = ["coupon", "spread", "floor", "dayCount", "oc", "ic", "deferrable", "pariPassu"] as const;

function trancheProblems({ tranches }: CashCdo): Problem[] {
  const problems = tranches.flatMap((tranche, i) => {
    const at = ["tranches", i];
    if (!tranche.residual) {
      const pays = tranche.coupon !== undefined || tranche.spread !== undefined;
      return pays ? [] : [problem(at, "give coupon or spread, or mark the tranche `residual: true`")];
    }
    if (i < tranches.length - 1)
      return [problem([...at, "residual"], "only the last tranche can be the residual; move it down")];
    const stray = NOTE_ONLY.filter((key) => tranche[key] !== undefined);
    return stray.map((key) => problem([...at, key], "has no effect on the residual tranche; remove it"));
  });
  if (!tranches.some(({ residual }) => residual)) {
    problems.push(
      problem(["tranches"], "nothing takes the cash that is left; end with a tranche marked `residual: true`"),
    );
  }
  return problems;
}

function classesOf(notes: CashCdo["tranches"], problems: Problem[]): number[][] {
  const classes: number[][] = [];
  notes.forEach(({ pariPassu }, note) => {
    const above = classes.at(-1);
    if (above?.some((other) => notes[other].name === pariPassu)) above.push(note);
    else classes.push([note]);
    if (pariPassu !== undefined && classes.at(-1) !== above) {
      const message = `${quote(pariPassu)} is not the note just above; list notes of equal rank together, and name the earlier one`;
      problems.push(problem(["tranches", note, "pariPassu"], message));
    }
  });
  return classes;
}

export function structureOf(deal: CashCdo, periodCount: number): Structure {
  const { tranches, fees, dayCount, pool } = deal;
  const problems = [...trancheProblems(deal), ...repeatedNames(tranches, "tranches"), ...repeatedNames(fees, "fees")];
  const stated = tranches.slice(0, -1);
  const classes = classesOf(stated, problems);
  refuseAny(problems);

  const tests = stated.flatMap((tranche, note) => {
    const covers = classes.slice(0, 1 + classes.findIndex((members) => members.includes(note)));
    return (["oc", "ic"] as const).flatMap((kind): CoverageTest[] => {
      const trigger = tranche[kind];
      return trigger === undefined ? [] : [{ kind, note, covers, trigger }];
    });
  });
  const lag = pool.recoveryLag ? Math.ceil(tenorYears(pool.recoveryLag) * periodsPerYear(deal.frequency) - 1e-9) : 0;
  const liabilities = {
    notes: stated.map((note) => ({ ...note, deferrable: note.deferrable ?? false })),
    classes,
    residual: tranches[tranches.length - 1],
    fees,
    tests,
    dayCount,
    recoveryLag: Math.min(lag, periodCount),
  };
  return { ...liabilities, waterfalls: standardWaterfalls(liabilities) };
}

/** A cure can take the cash that a later coupon needed, and so cause the default that it is meant to prevent. */
export function structureWarnings({ waterfalls, notes, tests }: Structure): string[] {
  const first = waterfalls.interest.findIndex(({ pay }) => pay === "cure");
  const cure = waterfalls.interest[first];
  if (cure?.pay !== "cure") return [];
  const behind = waterfalls.interest.slice(first).flatMap((step) => (step.pay === "interest" ? step.notes : []));
  const exposed = behind.filter((note) => !notes[note].deferrable).map((note) => notes[note].name);
  if (exposed.length === 0) return [];
  const tested = notes[tests[cure.tests[0]].note].name;
  return [
    `the cure of class ${tested}'s tests ranks ahead of the coupon of ${exposed.join(", ")}, which may not be deferred`,
  ];
}
