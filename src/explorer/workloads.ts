import type { PlotName } from "../plot/declarations.js";
import type { ViewName } from "./answers/declarations.js";

/**
 * A backend gives each workload a thread of its own. So a search or a slider never waits for a pass over
 * the whole table, and the next page of a list finds that pass already made.
 */
export type Workload = "light" | "checking" | "scoring";

const SLOW: Partial<Record<ViewName | PlotName, Workload>> = {
  findings: "checking",
  rules: "checking",
  synthetic: "checking",
  accuracy: "checking",
  oddCells: "scoring",
  oddRows: "scoring",
  surprisal: "scoring",
  relate: "scoring",
  mi: "scoring",
};

export const workloadOf = (name: string): Workload => SLOW[name as keyof typeof SLOW] ?? "light";
