import { holds, implied } from "../../rules/apply.js";
import { ruleRowReader } from "../../rules/columns.js";
import { kindOfRule } from "../../rules/find/find.js";
import { columnsOfRule } from "../../rules/rule.js";
import { spellImplied } from "../../rules/spell.js";
import type { Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { echoCell } from "../stored/cell.js";
import { rulesOf } from "../table-rules.js";

const IDS_SHOWN = 3;

export const rules: Answerer<"rules"> = (context, options) => {
  const { columns, rules: all, warnings } = rulesOf(context.session);
  for (const warning of warnings) context.warnings.add(warning);
  if (all.length === 0) return { rows: [] };

  const records = all.map((each) => ({
    ...each,
    tested: 0,
    broken: 0,
    exceptions: [] as [id: string, ...Value[]][],
  }));
  const [read, ids] = [ruleRowReader(columns), context.dataset.ids()];
  let position = 0;
  for (const cells of context.dataset.cellRows()) {
    const [row, id] = [read(cells), ids[position++]];
    for (const record of records) {
      const verdict = holds(record.rule, row);
      if (verdict !== undefined) record.tested++;
      if (verdict !== false || (++record.broken > IDS_SHOWN && !options.exceptions)) continue;
      const [at] = columnsOfRule(record.rule);
      const { name } = columns[at];
      const expected = spellImplied(implied(record.rule, row, at), columns[at]);
      record.exceptions.push([id, name, echoCell(context, name, cells[at]), expected]);
    }
  }
  return {
    rows: records.flatMap(({ rule, text, isDeclared, tested, broken, exceptions }) =>
      options.exceptions
        ? exceptions.map((exception) => [text, ...exception])
        : [
            [
              text,
              kindOfRule(rule),
              isDeclared,
              tested,
              broken,
              exceptions.map(([id]) => id).join(", "),
            ],
          ],
    ),
  };
};
