import { findTableRules, type TableRules } from "../rules/table-rules.js";
import type { Session } from "./session.js";

/** The rules of the fitted table, found once for all questions. */
export function rulesOf(session: Session): TableRules {
  return session.cached("rules", () => findTableRules(session.dataset));
}
