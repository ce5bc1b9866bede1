import type { Declaration } from "./declaration.js";
import { COLUMN_QUESTIONS } from "./declarations/columns.js";
import { QUALITY_QUESTIONS } from "./declarations/quality.js";
import { ROW_QUESTIONS } from "./declarations/rows.js";
import { SHARING_QUESTIONS } from "./declarations/sharing.js";
import { STORED_QUESTIONS } from "./declarations/stored.js";

export type Questions = typeof ROW_QUESTIONS &
  typeof STORED_QUESTIONS &
  typeof COLUMN_QUESTIONS &
  typeof QUALITY_QUESTIONS &
  typeof SHARING_QUESTIONS;
export type QuestionName = keyof Questions;

/** Every question by its library name, under the headings of the help and the reference. */
export const QUESTION_TOPICS: Record<string, Record<string, Declaration>> = {
  "Rows that are not in the table": ROW_QUESTIONS,
  "Cells and rows of the table": STORED_QUESTIONS,
  Columns: COLUMN_QUESTIONS,
  "Errors and changes": QUALITY_QUESTIONS,
  "Rows to hand over": SHARING_QUESTIONS,
};

export const QUESTIONS: Record<QuestionName, Declaration> = {
  ...ROW_QUESTIONS,
  ...STORED_QUESTIONS,
  ...COLUMN_QUESTIONS,
  ...QUALITY_QUESTIONS,
  ...SHARING_QUESTIONS,
};
