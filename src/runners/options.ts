import { whole } from "../terms/units.js";

/** Options that say where a calculation runs. They never change its digits. */
export const runnerKeys = {
  workers: whole(1, 256)
    .optional()
    .meta({ title: "n", description: "threads to use (default: the cores, for a long run)" }),
};
