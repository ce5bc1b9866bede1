import { counted, whole } from "../../common/wording.js";
import { countMarks, ruleMark } from "../quality/drift/marks.js";
import type { Session } from "../session.js";
import { rulesOf } from "../table-rules.js";
import { mostByChance, shareOf } from "./limits.js";
import type { Sides } from "./sides.js";
import type { AuditCheck } from "./types.js";

/** A rule that was found may be broken as often as fresh rows would; one that was declared, never. */
export function brokenRulesOf(session: Session, sides: Sides, strict: boolean): AuditCheck[] {
  const { columns, rules, sample } = rulesOf(session);
  return rules.flatMap((rule) => {
    const { test, fitted, columns: names } = ruleMark(rule, columns, sample);
    const { count: value, total } = countMarks(test, sides.readings);
    const isPersonal = sides.columns.some((each) => each.isPersonal && names.includes(each.name));
    if (total === 0 || isPersonal) return [];
    const allowsNone = fitted.count === 0 && (strict || rule.isDeclared);
    const limit = allowsNone ? 0 : mostByChance(fitted, total, rules.length);
    const fresh = shareOf(fitted) * total;
    const first = value > 0 ? `, first in row ${sides.readings.findIndex(test) + 1}` : "";
    const detail = `${rule.text}: broken in ${whole(value)} of ${counted(total, "row")}${first} (fresh rows: ${whole(fresh)}, limit ${whole(limit)})`;
    return { columns: names, value, fresh, limit, detail };
  });
}
