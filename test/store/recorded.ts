// The answers that a fixture gave when it was written.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import type { Model } from "../../src/index.js";
import type { QuestionName } from "../../src/preql/questions.js";

export interface Recorded {
  question: QuestionName;
  args: unknown[];
  answer: unknown;
}

export const fixturePath = (path: string): string =>
  fileURLToPath(new URL(`../fixtures/${path}`, import.meta.url));

export const recordedIn = (fixture: string): Recorded[] =>
  JSON.parse(readFileSync(fixturePath(`${fixture}/answers.json`), "utf8"));

export const answerOf = (model: Model, { question, args }: Recorded): unknown =>
  (model[question] as (...args: unknown[]) => unknown)(...args);

/** Scores are summed in single precision, so their last digits may move. */
export function nearly(answer: unknown, digits = 3): unknown {
  return JSON.parse(JSON.stringify(answer), (_, value) =>
    typeof value === "number" ? expect.closeTo(value, digits) : value,
  );
}
