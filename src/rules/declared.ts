/** The rules that a codebook adds or vetoes. */
import { LoomError } from "../common/errors.js";
import type { Codebook } from "../schema/codebook/codebook.js";
import { TableCodec } from "../schema/table-codec.js";
import type { Transforms } from "../schema/transforms.js";
import { type RuleColumn, ruleColumnsOf } from "./columns.js";
import { parseRule } from "./parse.js";
import type { Rule } from "./rule.js";

/** The rules that can be read. Each of the others is handed to `onFault`, with what is wrong. */
export function parseRules(
  texts: readonly string[],
  columns: readonly RuleColumn[],
  onFault: (problem: string, at: number) => void,
): Rule[] {
  return texts.flatMap((text, at) => {
    try {
      return parseRule(text, columns);
    } catch (error) {
      if (!(error instanceof LoomError)) throw error;
      onFault(`${JSON.stringify(text)} cannot be used. ${error.message}`, at);
      return [];
    }
  });
}

/** Refuses a codebook with a rule that does not suit the table's columns. */
export function checkDeclaredRules(codebook: Codebook | undefined, transforms: Transforms): void {
  if (!codebook?.rules) return;
  const { add, veto } = codebook.rules;
  const all = [...add, ...(veto === "all" ? [] : veto)];
  parseRules(
    all.map(({ text }) => text),
    ruleColumnsOf(new TableCodec(transforms)),
    (problem, at) => {
      throw new LoomError(`${all[at].where}: the rule ${problem}`);
    },
  );
}
