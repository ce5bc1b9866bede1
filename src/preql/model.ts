import type { Value } from "../schema/codec.js";
import { ask } from "./ask.js";
import { isRecord } from "./conditions.js";
import type { Declaration } from "./declaration.js";
import type { CommonOptions, QuestionMethods, QuestionOptions, Returned } from "./methods.js";
import { type QuestionName, QUESTIONS } from "./questions.js";
import type { Input } from "./resolve.js";
import type { Session } from "./session.js";

type Scoring<Name extends "logp" | "inconsistency"> = Omit<
  QuestionOptions<Name>,
  "rows" | "values" | "omitted"
>;
type Predicting = Omit<QuestionOptions<"predict">, "rows" | "target" | "probabilities">;
type Classifying = Omit<Predicting, "count"> & { probabilities: true };
type RowsExplainer = (
  target: string,
  rows: readonly object[],
  options?: Omit<QuestionOptions<"explain">, "rows" | "target" | "given" | "measure">,
) => Returned<"explain", { rows: object[] }>;
type Omitting = { omitted: true };

/** What `predict` says of one column. */
export type Prediction = Returned<"predict", { target: string }>;

/**
 * A fitted model. Each question is a synchronous method that takes the table's own column names and
 * values, and returns plain values. Bad input throws a `LoomError`.
 */
export interface QuestionModel extends Omit<
  QuestionMethods,
  "logp" | "inconsistency" | "predict" | "explain"
> {
  /** The dataset's name in the store, if it is there. */
  readonly name: string | undefined;
  /** The columns that are modelled, in the table's order. */
  readonly columns: readonly { name: string; type: string }[];

  /** Each row's log probability, with the columns that were left out of it. */
  logp(rows: readonly object[], options: Scoring<"logp"> & Omitting): Returned<"logp", Omitting>;
  /** The same of one row. */
  logp(row: object, options: Scoring<"logp"> & Omitting): { logp: number; omitted: string };
  /** The log probability of each row, in nats. Higher is more ordinary; gaps are summed out. */
  logp(rows: readonly object[], options?: Scoring<"logp">): Returned<"logp">;
  /** The log probability of one row: `model.logp({ species: "Gentoo", body_mass_g: 5000 })`. */
  logp(row: object, options?: Scoring<"logp">): number;

  /** How much the values of each row clash, with each other or with `given`. Above 0 they do. */
  inconsistency(
    rows: readonly object[],
    options?: Scoring<"inconsistency">,
  ): Returned<"inconsistency">;
  /** How much the values of one row clash. */
  inconsistency(row: object, options?: Scoring<"inconsistency">): number;

  /**
   * With rows, each known cell's signed contribution to each prediction: `model.explain("sex", rows)`.
   * With `given`, how far the prediction moves without each condition.
   */
  explain: RowsExplainer & QuestionMethods["explain"];

  /** The probability of each class of a column, by the class's name. */
  predict(target: string, options: Classifying): Record<string, number>;
  /** The same for each row, beside its `id`. */
  predict(
    rows: readonly object[],
    options: Classifying & { target: string },
  ): (Record<string, number> & { id: string })[];
  /**
   * A column's most probable category, or its median and a 90% interval:
   * `model.predict("species", { given: { flipper_length_mm: 215 } })`.
   */
  predict(target: string, options?: Omit<Predicting, "count">): Prediction;
  /** A prediction of one column for each row, from the row's other cells. */
  predict(
    rows: readonly object[],
    options: Omit<Predicting, "count"> & { target: string },
  ): (Prediction & { id: string })[];
  /** Copies of the rows with their empty cells filled; with `count`, that many joint draws of each. */
  predict(rows: readonly object[], options?: Predicting): Record<string, Value>[];
}

/** Arguments by position come first; the first record that is not one of them holds the options. */
function inputOf({ positionals, options }: Declaration, args: unknown[]): Input {
  const end = args.findIndex(
    (arg, at) => isRecord(arg) && options[positionals[at]]?.kind !== "conditions",
  );
  const byPosition = (end < 0 ? args : args.slice(0, end)).map((arg, at) => [
    positionals[at] ?? `argument ${at + 1}`,
    arg,
  ]);
  return {
    ...Object.fromEntries(byPosition.filter(([, arg]) => arg !== undefined)),
    ...(args[end] as Input | undefined),
  };
}

/** The methods of a model. The session may change between calls, as an edit changes it. */
export function createModel(session: () => Session): QuestionModel {
  const call = (name: QuestionName, args: unknown[]): unknown => {
    const { onWarning, ...input }: Input & CommonOptions = inputOf(QUESTIONS[name], args);
    return ask(session(), name, input, { onWarning });
  };
  const scorer = (name: "logp" | "inconsistency") => (rows: unknown, options?: Input) => {
    if (!isRecord(rows)) return call(name, [rows, options]);
    const [{ [name]: score, omitted }] = call(name, [[rows], options]) as Input[];
    return options?.omitted ? { [name]: score, omitted } : score;
  };
  const names = Object.keys(QUESTIONS) as QuestionName[];

  const model = {
    get name() {
      return session().fit.name;
    },
    get columns() {
      return session().codec.columns.map(({ name, type }) => ({ name, type }));
    },
    ...Object.fromEntries(names.map((name) => [name, (...args: unknown[]) => call(name, args)])),
    logp: scorer("logp"),
    inconsistency: scorer("inconsistency"),
    predict: (first: unknown, options?: Input) =>
      call(
        "predict",
        typeof first === "string" ? [{ ...options, target: first }] : [first, options],
      ),
  };
  return model as unknown as QuestionModel;
}
