import type { Answerer } from "./answer.js";
import * as columns from "./columns/index.js";
import * as quality from "./quality/index.js";
import type { QuestionName } from "./questions.js";
import * as rows from "./rows/index.js";
import * as stored from "./stored/index.js";
import { synthesize } from "./synthesize/synthesize.js";

/** The function of each declared question. One that is missing or mistyped does not compile. */
export const ANSWERERS = { ...rows, ...stored, ...columns, ...quality, synthesize } satisfies {
  [Name in QuestionName]: Answerer<Name>;
};
