import { GIVEN } from "../../preql/declaration.js";

const COLUMNS = { kind: "columns", description: "By default, all" } as const;
const TOP = { kind: "count", required: true, description: "How many" } as const;

/** What the page asks beside questions and figures. These routes are its own, and may change. */
export const VIEWS = {
  outline: {},
  whatIf: { given: GIVEN },
  oddCells: { columns: COLUMNS, top: TOP },
  surprises: { column: { kind: "column", description: "By default, all" } },
  gaps: { columns: COLUMNS, top: TOP },
  neighbours: { id: { kind: "id", required: true, description: "The row" }, top: TOP },
} as const;

export type ViewName = keyof typeof VIEWS;
