/** Reads the rules of a codebook. */
import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { quote } from "../common/wording.js";
import type { Value } from "../schema/codec.js";
import type { RuleColumn } from "./columns.js";
import {
  columnsOfRule,
  COMPARISONS,
  type Formula,
  type FormulaTerm,
  type Rule,
  type Statement,
} from "./rule.js";

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?![\p{L}\p{N}_])`;
const TOKEN = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"|\d{4}-\d\d-\d\d|${NUMBER}|[\p{L}\p{N}_][\p{L}\p{N}_.]*|[<>]=|\+-|\S`,
  "giu",
);
const IS_NUMBER = new RegExp(`^${NUMBER}$`, "iu");
const FORMS =
  "Rules read like: total = a + b; leave >= arrive; city fixes country; if loan is no then amount is empty.";

class RuleParser {
  private readonly tokens: string[];
  private at = 0;

  constructor(
    text: string,
    private readonly columns: readonly RuleColumn[],
  ) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  rule(): Rule {
    const rule = this.body();
    if (this.at < this.tokens.length) this.expected("the end of the rule");
    const twice = columnsOfRule(rule).find((column, at, all) => all.indexOf(column) < at);
    if (twice === undefined) return rule;
    throw new LoomError(
      `It names ${quote(this.columns[twice].name)} twice, and a rule may name a column once.`,
    );
  }

  private body(): Rule {
    if (this.take("if")) {
      const premise = this.statement(this.column());
      this.need("then");
      return {
        form: "implication",
        premise,
        conclusion: this.statement(this.column()),
        isMutual: false,
      };
    }
    const column = this.column();
    if (this.take("fixes"))
      return { form: "lookup", key: column, column: this.column(), entries: new Map() };
    if (this.tokens[this.at] !== "is") return this.formula(column);
    const conclusion = this.statement(column);
    this.need("exactly", "when");
    return {
      form: "implication",
      premise: this.statement(this.column()),
      conclusion,
      isMutual: true,
    };
  }

  private statement(column: number): Statement {
    this.need("is");
    const negated = this.take("not");
    const values: Value[] = [];
    do values.push(this.take("empty") ? null : this.value(this.columns[column]));
    while (this.take("or"));
    return { column, values, negated };
  }

  private value(column: RuleColumn): Value {
    const text = (this.take("-") ? "-" : "") + this.word("a value");
    const reading =
      column.read(
        column.scale === "number" && Number.isFinite(Number(text)) ? Number(text) : text,
      ) ?? null;
    const { levels } = column;
    if (typeof reading !== "string" || !levels || levels.includes(reading)) return reading;
    throw new LoomError(
      `Column ${quote(column.name)} has no value ${quote(text)}.${didYouMean(text, levels)}`,
    );
  }

  private formula(column: number): Formula {
    const comparison =
      COMPARISONS.find((each) => this.take(each)) ?? this.expected("=, >=, >, <=, <, fixes or is");
    this.checkMeasure(column);
    const isBracketed = this.take("(");
    const terms = this.date(this.columns[column]) ?? this.terms();
    if (isBracketed) this.need(")");
    const power = isBracketed ? this.power() : 1;
    const formula: Formula = {
      form: "formula",
      column,
      comparison,
      terms,
      power,
      tolerance: 0,
      relativeTolerance: 0,
    };
    while (this.take("±") || this.take("+-")) {
      const amount = this.number();
      if (this.take("%")) formula.relativeTolerance = amount / 100;
      else formula.tolerance = amount;
    }
    return formula;
  }

  private date({ scale, read }: RuleColumn): FormulaTerm[] | undefined {
    if (scale === "number" || !/^"?\d+[-/:.]\d/.test(this.tokens[this.at] ?? "")) return undefined;
    const days = read(this.word("a date"));
    if (typeof days === "number") return [{ coefficient: days, factors: [] }];
    this.at--;
    return this.expected("a date");
  }

  private terms(): FormulaTerm[] {
    const terms = [this.term(this.take("-") ? -1 : 1)];
    while (["+", "-"].includes(this.tokens[this.at]))
      terms.push(this.term(this.tokens[this.at++] === "-" ? -1 : 1));
    return terms;
  }

  private term(sign: number): FormulaTerm {
    const term: FormulaTerm = { coefficient: sign, factors: [] };
    for (
      let direction = 1;
      direction !== 0;
      direction = this.take("*") ? 1 : this.take("/") ? -1 : 0
    ) {
      if (IS_NUMBER.test(this.tokens[this.at] ?? "")) {
        const number = this.number() ** this.power();
        term.coefficient = direction > 0 ? term.coefficient * number : term.coefficient / number;
      } else {
        term.factors.push({
          column: this.checkMeasure(this.column()),
          power: direction * this.power(),
        });
      }
    }
    if (!Number.isFinite(term.coefficient))
      throw new LoomError("It divides by 0, or has too large a number.");
    return term;
  }

  /** `^2`, `^-1`, `^(2/3)`, or 1 where there is none. */
  private power(): number {
    if (!this.take("^")) return 1;
    const isBracketed = this.take("(");
    let power = (this.take("-") ? -1 : 1) * this.number();
    if (isBracketed && this.take("/")) power /= this.number();
    if (isBracketed) this.need(")");
    if (power !== 0 && Number.isFinite(power)) return power;
    throw new LoomError("A power must be a number other than 0.");
  }

  private column(): number {
    const name = this.word("a column");
    const names = this.columns.map((column) => column.name);
    if (names.includes(name)) return names.indexOf(name);
    const longer = names.find(
      (each) => each.startsWith(name) && /^[^\p{L}\p{N}_.]/u.test(each.slice(name.length)),
    );
    const hint = longer
      ? ` Put a name such as ${quote(longer)} in double quotes.`
      : didYouMean(name, names);
    throw new LoomError(`There is no column ${quote(name)}.${hint}`);
  }

  private checkMeasure(column: number): number {
    const { name, scale } = this.columns[column];
    if (scale !== "level" && scale !== "id") return column;
    throw new LoomError(
      `Column ${quote(name)} is not modelled as numbers or dates, so it cannot be in a formula.`,
    );
  }

  private number(): number {
    return IS_NUMBER.test(this.tokens[this.at] ?? "")
      ? Number(this.tokens[this.at++])
      : this.expected("a number");
  }

  private word(what: string): string {
    const token = this.tokens[this.at] ?? "";
    if (!/^(".*"$|[\p{L}\p{N}_.])/su.test(token)) this.expected(what);
    this.at++;
    try {
      return token.startsWith('"') ? (JSON.parse(token) as string) : token;
    } catch {
      // A backslash that escapes nothing stands for itself.
      return token.slice(1, -1);
    }
  }

  private take(token: string): boolean {
    const isNext = this.tokens[this.at] === token;
    if (isNext) this.at++;
    return isNext;
  }

  private need(...tokens: string[]): void {
    for (const token of tokens) if (!this.take(token)) this.expected(quote(tokens.join(" ")));
  }

  private expected(what: string): never {
    const found = this.at < this.tokens.length ? `has ${quote(this.tokens[this.at])}` : "ends";
    throw new LoomError(`It ${found} where ${what} should come. ${FORMS}`);
  }
}

/** A lookup comes without its entries. The error says what is wrong, but not where the rule stands. */
export function parseRule(text: string, columns: readonly RuleColumn[]): Rule {
  return new RuleParser(text, columns).rule();
}
