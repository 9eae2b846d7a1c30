import { expect } from "vitest";
import { InputError } from "../../src/index.ts";

export function expectNear(actual, expected, tolerance) {
  const value = Number(actual.value ?? actual);
  expect(Math.abs(value - expected), `${value} should be ${expected}`).toBeLessThanOrEqual(tolerance);
}

export const expectRelative = (actual, expected, share) => expectNear(actual, expected, share * Math.abs(expected));

/** Within four standard errors, which must themselves be small enough to prove something. */
export function expectSampled({ value, se }, expected, relativeError = 0.1) {
  expect(se).toBeLessThanOrEqual(relativeError * Math.abs(expected));
  expectNear(value, expected, 4 * se + 1e-12);
}

/** The message with which the input is refused. */
export async function refusal(attempt) {
  try {
    await (typeof attempt === "function" ? attempt() : attempt);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error("The input was accepted");
}
