import type { Step, Structure } from "./structure.js";

/** The waterfalls of a deal that lists none of its own. */
export function standardWaterfalls({
  notes,
  classes,
  fees,
  tests,
}: Omit<Structure, "waterfalls">): Structure["waterfalls"] {
  const feeSteps = (subordinated: boolean): Step[] =>
    fees.flatMap((fee, i): Step[] => (fee.subordinated === subordinated ? [{ pay: "fee", fees: [i] }] : []));
  const classSteps = classes.flatMap((members): Step[] => {
    const own = [...tests.keys()].filter((test) => members.includes(tests[test].note));
    const cure: Step[] = own.length > 0 ? [{ pay: "cure", tests: own }] : [];
    return [{ pay: "interest", notes: members }, ...cure, { pay: "deferred", notes: members }];
  });
  const timely = classes
    .map((members) => members.filter((note) => !notes[note].deferrable))
    .filter(({ length }) => length > 0);
  return {
    interest: [...feeSteps(false), ...classSteps, ...feeSteps(true), { pay: "residual" }],
    principal: [
      ...feeSteps(false),
      ...timely.map((members): Step => ({ pay: "deferred", notes: members })),
      ...classes.map((members): Step => ({ pay: "principal", notes: members })),
      ...feeSteps(true),
      { pay: "residual" },
    ],
  };
}
