/**
 * A question is declared once, as plain data. Its library method, command, reference entry, HTTP
 * route and Python method all derive from that. Declarations import no implementation, so that
 * `loom --help` stays quick.
 */

export type OptionKind =
  /** The name of a modelled column, a list of them, or a list of pairs of them. */
  | "column"
  | "columns"
  | "columnPairs"
  /** The same for row ids. */
  | "id"
  | "ids"
  | "idPairs"
  /** Values, ranges, sets or "is missing", by column. */
  | "conditions"
  /** Rows that need not be in the table: a file for the command, and records everywhere else. */
  | "rows"
  /** One cell, of a column that another option names. */
  | "cell"
  /** A whole number of at least 1. */
  | "count"
  /** A whole number of at least 0. */
  | "position"
  /** A number strictly between 0 and 1. */
  | "fraction"
  | "flag"
  | "choice"
  | "seed"
  | "samples";

export interface Option {
  readonly kind: OptionKind;
  readonly description: string;
  readonly required?: boolean;
  readonly default?: string | number;
  /** count: the greatest allowed. */
  readonly most?: number;
  /** choice: the words allowed. */
  readonly choices?: readonly string[];
  /** A one-letter flag. */
  readonly short?: string;
  /**
   * rows: each row is answered alone, so a file is put to the question a batch at a time. Otherwise
   * the whole file is read first.
   */
  readonly streams?: boolean;
}

export interface ResultColumn {
  /** A `cell` is a value of one of the user's columns. An `id` is text. */
  readonly type: "number" | "string" | "boolean" | "id" | "cell";
  readonly description: string;
  /** It can be null. A cell always can. */
  readonly nullable?: boolean;
}

export interface Result {
  /**
   * What the library returns: a list of records, the one record of a one-row answer, the number of
   * a one-cell answer, or the answer's `report`. Commands print a table, or a report's text.
   */
  readonly shape: "rows" | "record" | "number" | "report";
  readonly columns: Readonly<Record<string, ResultColumn>>;
  /** Further columns, named after the user's columns or rows. */
  readonly others?: ResultColumn;
}

/** What some models lack: the rows that they were fitted to, or kinds and groups. */
export type Capability = "rows" | "structure";

export interface Declaration {
  /** What it needs beyond conditioning, scoring, drawing and marginals. */
  readonly needs?: readonly Capability[];
  /** One line with no full stop, for lists of commands. */
  readonly summary: string;
  /** The definition, as paragraphs of Markdown. */
  readonly description: string;
  /** Commands that run as they stand after `loom example penguins`, and what each shows. */
  readonly examples: readonly (readonly [command: string, purpose: string])[];
  /** By their library names; a flag is the same name with hyphens. `sample` is added to all. */
  readonly options: Readonly<Record<string, Option>>;
  /** The options that are given by position. Only the last may be a list on the command line. */
  readonly positionals: readonly string[];
  readonly result: Result;
  /** The result's rows come with the greatest in this column first, also from rows that are streamed. */
  readonly rankedBy?: string;
  /** Each row of the result is something wrong, or its report can fail, so its command takes `--fail`. */
  readonly alarms?: boolean;
  /** The result instead, when the option named is given; "a b" asks for both. The first wins. */
  readonly resultWith?: Readonly<Record<string, Result>>;
}

const SAMPLE = {
  kind: "samples",
  description: "Use only this sample, or these, numbered from 0",
} as const satisfies Option;

export const SEED = {
  kind: "seed",
  default: 0,
  description: "The same seed gives the same answer",
} as const satisfies Option;

export const GIVEN = {
  kind: "conditions",
  description: "What is known",
} as const satisfies Option;

/** Checks a declaration and keeps its exact type, from which the library's types derive. */
export function declare<const Question extends Declaration>(question: Question): Question {
  return question;
}

export function optionsOf(question: Pick<Declaration, "options">): Record<string, Option> {
  return { ...question.options, sample: SAMPLE };
}

/** The result that a question has with these options. */
export function resultOf(question: Declaration, input: Readonly<Record<string, unknown>>): Result {
  const variants = Object.entries(question.resultWith ?? {});
  const isGiven = (name: string): boolean =>
    question.options[name].kind === "conditions"
      ? Object.values(input[name] ?? {}).some((condition) => condition !== undefined)
      : (input[name] ?? false) !== false;
  const chosen = variants.find(([names]) => names.split(" ").every(isGiven));
  return chosen?.[1] ?? question.result;
}

/** A library name as a command, flag or route spells it: `infoProp` is `info-prop`. */
export function hyphenated(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
