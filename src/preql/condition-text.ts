import { LoomError } from "../common/errors.js";
import type { ColumnCodec } from "../schema/codec.js";
import type { TableCodec } from "../schema/table-codec.js";
import { type ColumnCondition, type Conditions, isRecord, RANGE_SIGNS } from "./conditions.js";

const SIGN = /^(>=|<=|!=|==|=|>|<)/;
const FORMS = "Write COLUMN=VALUE, COLUMN=A|B, COLUMN>LIMIT, or COLUMN= for a missing value.";

/** The longest real column name that a sign follows wins, so a name may itself hold signs. */
function split(text: string, codec: TableCodec): [ColumnCodec, sign: string, rest: string] {
  const afterName = (name: string): string => text.slice(name.length).trimStart();
  const named = codec.columns
    .filter(({ name }) => text.startsWith(name) && SIGN.test(afterName(name)))
    .sort((a, b) => b.name.length - a.name.length);
  const name = named[0]?.name ?? /^(.+?)(?:!=|[=<>])/s.exec(text)?.[1];
  if (name === undefined)
    throw new LoomError(`${JSON.stringify(text)} is not a condition. ${FORMS}`);
  const column = named[0] ?? codec.column(name.trim());
  const rest = afterName(name);
  const isLevelAfterEquals = rest.startsWith("=") && levelsOf(column).includes(rest.slice(1));
  const sign = isLevelAfterEquals ? "=" : (SIGN.exec(rest)?.[0] ?? "=");
  return [column, sign, rest.slice(sign.length).trim()];
}

function levelsOf(column: ColumnCodec): string[] {
  return column.target().outcomes.map(({ value }) => column.format(value));
}

/** Splits at bars, except those within a real level. */
function membersOf(text: string, column: ColumnCodec): string[] {
  if (column.target().words) return [text];
  const levels = new Set(levelsOf(column));
  const pieces = text.split("|");
  const members: string[] = [];
  for (let start = 0, end; start < pieces.length; start = end) {
    end = pieces.length;
    while (end > start + 1 && !levels.has(pieces.slice(start, end).join("|"))) end--;
    members.push(pieces.slice(start, end).join("|").trim());
  }
  return members;
}

function conditionOf(column: ColumnCodec, sign: string, rest: string): ColumnCondition {
  if (sign === "!=")
    throw new LoomError(`There is no "!=": list the values that you mean. ${FORMS}`);
  const limit = Object.entries(RANGE_SIGNS).find(([, each]) => each === sign)?.[0];
  if (limit) return { [limit]: rest };
  const members = membersOf(rest, column).map((member) => (member === "" ? null : member));
  return members.length === 1 ? members[0] : members;
}

/** Reads `orbit=GEO`, `period>100`, `orbit=LEO|MEO` and `orbit=`. Two limits make one range. */
export function parseConditions(texts: readonly string[], codec: TableCodec): Conditions {
  const conditions = new Map<string, ColumnCondition>();
  for (const text of texts) {
    const [column, sign, rest] = split(text, codec);
    const condition = conditionOf(column, sign, rest);
    const earlier = conditions.get(column.name);
    const endOf = (range: object): string[] => Object.keys(range).map((key) => key[0]);
    if (earlier === undefined) {
      conditions.set(column.name, condition);
    } else if (
      isRecord(earlier) &&
      isRecord(condition) &&
      !endOf(earlier).includes(endOf(condition)[0])
    ) {
      conditions.set(column.name, { ...earlier, ...condition });
    } else {
      throw new LoomError(
        `There are two conditions on ${JSON.stringify(column.name)}. Give one value, one set such as A|B, or a lower and an upper limit.`,
      );
    }
  }
  return Object.fromEntries(conditions);
}
