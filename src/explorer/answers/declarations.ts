import { GIVEN, SEED } from "../../preql/declaration.js";
import { QUALITY_QUESTIONS } from "../../preql/declarations/quality.js";
import { SHARING_QUESTIONS } from "../../preql/declarations/sharing.js";
import { STORED_QUESTIONS } from "../../preql/declarations/stored.js";

const COLUMN = { kind: "column", required: true, description: "The column" } as const;
const ANY_COLUMN = { kind: "column", description: "By default, all" } as const;
const TOP = { kind: "count", required: true, description: "How many" } as const;
const TEXT = { kind: "id", required: true, description: "What the user has typed" } as const;
const ID = { kind: "id", required: true, description: "The row" } as const;
const { columns, confidence } = STORED_QUESTIONS.impute.options;
const { threshold } = QUALITY_QUESTIONS.check.options;

/** What the page asks beside figures and files. These routes are its own, and may change. */
export const VIEWS = {
  outline: {},
  levels: { column: COLUMN, text: TEXT, top: TOP },
  stop: { column: COLUMN, text: TEXT },
  summary: {},
  rules: {},
  whatIf: { given: GIVEN },
  matches: { text: TEXT, top: TOP },
  row: { id: ID },
  neighbours: { id: ID, column: ANY_COLUMN, top: TOP },
  gaps: { columns, confidence, top: TOP },
  prediction: {
    target: COLUMN,
    rows: { kind: "rows", required: true, description: "One row of what is known" },
  },
  accuracy: { target: COLUMN },
  findings: { threshold, column: ANY_COLUMN, top: TOP },
  repaired: { changes: { kind: "rows", required: true, description: "Those that are accepted" } },
  oddCells: { columns, top: TOP },
  oddRows: { top: TOP },
  synthetic: {
    ...SHARING_QUESTIONS.synthesize.options,
    target: QUALITY_QUESTIONS.audit.options.target,
  },
  simulated: { given: GIVEN, seed: SEED },
} as const;

export type ViewName = keyof typeof VIEWS;
