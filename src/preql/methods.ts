/** The types of the library's methods, derived from the declarations. */
import type { CellInput, Value } from "../schema/codec.js";
import type { ANSWERERS } from "./answerers.js";
import type { Conditions } from "./conditions.js";
import type { QuestionName, Questions } from "./questions.js";

type Id = string | number;

/** An option of each kind, as a caller gives it. */
interface InputKinds {
  column: string;
  columns: string | readonly string[];
  columnPairs: readonly (readonly [string, string])[];
  id: Id;
  ids: Id | readonly Id[];
  idPairs: readonly (readonly [Id, Id])[];
  conditions: Conditions;
  rows: readonly object[];
  cell: CellInput;
  count: number;
  position: number;
  fraction: number;
  flag: boolean;
  seed: number;
}

interface ResultTypes {
  number: number;
  string: string;
  boolean: boolean;
  id: string;
  cell: Value;
}

type Flat<Members> = { [Key in keyof Members]: Members[Key] } & {};

type InputOf<Option> = Option extends { choices: readonly (infer Word)[] }
  ? Word
  : Option extends { kind: infer Kind extends keyof InputKinds }
    ? InputKinds[Kind]
    : never;

type InputsOf<Options> = {
  -readonly [
    Key in keyof Options as Options[Key] extends { required: true } ? Key : never
  ]: InputOf<Options[Key]>;
} & {
  -readonly [
    Key in keyof Options as Options[Key] extends { required: true } ? never : Key
  ]?: InputOf<Options[Key]>;
};

/** The options that every question takes. */
export interface CommonOptions {
  /** Use only this sample, or these, numbered from 0. */
  sample?: number | readonly number[];
  /** Receives each warning, which otherwise goes to standard error. */
  onWarning?: (message: string) => void;
}

/** All the options of a question, those that can be given by position included. */
export type QuestionOptions<Name extends QuestionName> = Flat<
  InputsOf<Questions[Name]["options"]> & CommonOptions
>;

type CellOf<Column> = Column extends { type: infer Type extends keyof ResultTypes }
  ? ResultTypes[Type] | (Column extends { nullable: true } ? null : never)
  : never;

export type RecordOf<Result> = Result extends { columns: infer Columns }
  ? Flat<{ -readonly [Key in keyof Columns]: CellOf<Columns[Key]> }> &
      (Result extends { others: infer Others }
        ? Record<string, CellOf<Others> | CellOf<Columns[keyof Columns]>>
        : unknown)
  : never;

type ReportOf<Name extends QuestionName> = NonNullable<
  ReturnType<(typeof ANSWERERS)[Name]>["report"]
>["data"];

type Shaped<Name extends QuestionName, Result> = Result extends { shape: "rows" }
  ? RecordOf<Result>[]
  : Result extends { shape: "record" }
    ? RecordOf<Result>
    : Result extends { shape: "number"; columns: infer Columns }
      ? CellOf<Columns[keyof Columns]>
      : ReportOf<Name>;

type Variants<Name extends QuestionName> = Questions[Name] extends { resultWith: infer All }
  ? All
  : object;

/** The names of the options that are given. */
type Stated<Options> = {
  [Key in keyof Options & string]: Options[Key] extends undefined | false ? never : Key;
}[keyof Options & string];

type VariantFor<Name extends QuestionName, Keys, Otherwise> = [
  Keys & keyof Variants<Name>,
] extends [never]
  ? Otherwise
  : Variants<Name>[Keys & keyof Variants<Name>];

/** The declared result that a question has with these options. */
export type ResultFor<Name extends QuestionName, Options> = VariantFor<
  Name,
  `${Stated<Options>} ${Stated<Options>}`,
  VariantFor<Name, Stated<Options>, Questions[Name]["result"]>
>;

/** What a question returns with these options. */
export type Returned<Name extends QuestionName, Options = object> = Shaped<
  Name,
  ResultFor<Name, Options>
>;

type Positionals<Name extends QuestionName> = Questions[Name]["positionals"];

type Arguments<Keys, Options> = { -readonly [At in keyof Keys]: Options[Keys[At] & keyof Options] };

/** Refuses a mistyped option, which a type parameter alone would let through. */
type Only<Options, Known> = Options & Record<Exclude<keyof Options, keyof Known>, never>;

type Trailing<Options, Known> = object extends Known
  ? [options?: Only<Options, Known>]
  : [options: Only<Options, Known>];

type Unvaried<Name extends QuestionName> = { [Key in keyof Variants<Name>]?: undefined };

/** The method with the options `Keys` given by position, and the rest by name. */
type Call<
  Name extends QuestionName,
  Keys extends readonly string[],
  Named = Flat<Omit<QuestionOptions<Name>, Keys[number]>>,
> = <const Options extends Named & object = Named & Unvaried<Name> & object>(
  ...args: [...Arguments<Keys, QuestionOptions<Name>>, ...Trailing<Options, Named>]
) => Returned<Name, Options>;

/** Positions may be left off from the end, except conditions, which would pass for the options. */
type Method<Name extends QuestionName, Keys extends readonly string[] = Positionals<Name>> = Call<
  Name,
  Keys
> &
  (Keys extends readonly [
    ...infer Fewer extends string[],
    infer Last extends keyof Questions[Name]["options"],
  ]
    ? Questions[Name]["options"][Last] extends { kind: "conditions" }
      ? unknown
      : Method<Name, Fewer>
    : unknown);

/** A synchronous method for each question. */
export type QuestionMethods = { [Name in keyof Questions]: Method<Name> };
