import type { Dataset } from "../dataset/dataset.js";
import type { Value } from "../schema/codec.js";
import { pickReadOptions, type ReadOptions } from "../table/read-options.js";
import { askFiles } from "./ask-files.js";
import { ask } from "./ask.js";
import { isRecord } from "./conditions.js";
import type { Declaration } from "./declaration.js";
import type {
  CommonOptions,
  QuestionMethods,
  QuestionOptions,
  RecordOf,
  ResultFor,
  Returned,
} from "./methods.js";
import { type QuestionName, QUESTIONS } from "./questions.js";
import { recordMaker } from "./records.js";
import type { Input } from "./resolve.js";
import { Session } from "./session.js";

type Scoring<Name extends "logp" | "inconsistency"> = Omit<
  QuestionOptions<Name>,
  "rows" | "values"
>;
type Predicting = Omit<QuestionOptions<"predict">, "rows" | "target">;

/** What `predict` says of one column. */
export type Prediction = Returned<"predict", { target: string }>;

/** A question's options, in which rows may be named by a file, a folder or a glob. */
type IterateOptions<Name extends QuestionName> = {
  [Key in keyof QuestionOptions<Name>]:
    QuestionOptions<Name>[Key] | (Key extends "rows" | "others" ? string : never);
} & ReadOptions;

/**
 * A fitted model. Each question is a synchronous method that takes the table's own column names and
 * values, and returns plain values. Bad input throws a `LoomError`.
 */
export interface Model extends Omit<QuestionMethods, "logp" | "inconsistency" | "predict"> {
  /** The dataset's name in the store, if it is there. */
  readonly name: string | undefined;
  /** The columns that are modelled, in the table's order. */
  readonly columns: readonly { name: string; type: string }[];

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

  /**
   * Any question's records one at a time, in memory that does not grow with their number:
   * `for await (const { id, logp } of model.iterate("logp", { rows: "big.csv" }))`.
   */
  iterate<Name extends QuestionName, const Options extends IterateOptions<Name>>(
    question: Name,
    options: Options,
  ): AsyncIterable<RecordOf<ResultFor<Name, Options>>>;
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

/** The methods of a model over a dataset. `current` may change, as an edit changes it. */
export function createModel(current: () => Dataset): Model {
  let opened: Session | undefined;
  const session = (): Session => {
    const dataset = current();
    return opened?.dataset === dataset ? opened : (opened = new Session(dataset));
  };
  const call = (name: QuestionName, args: unknown[]): unknown => {
    const { onWarning, ...input }: Input & CommonOptions = inputOf(QUESTIONS[name], args);
    return ask(session(), name, input, { onWarning });
  };
  const scorer = (name: "logp" | "inconsistency") => (rows: unknown, options?: Input) =>
    isRecord(rows)
      ? (call(name, [[rows], options]) as Input[])[0][name]
      : call(name, [rows, options]);
  const names = Object.keys(QUESTIONS) as QuestionName[];

  const model = {
    get name() {
      return current().name;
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
    async *iterate(
      name: QuestionName,
      { onWarning, ...options }: Input & CommonOptions & ReadOptions = {},
    ) {
      const reading = pickReadOptions(options);
      const input = Object.fromEntries(
        Object.entries(options).filter(([key]) => !Object.hasOwn(reading, key)),
      );
      const { columns, batches } = await askFiles(session(), name, input, { onWarning, reading });
      const recordOf = recordMaker(columns);
      for await (const rows of batches) yield* rows.map(recordOf);
    },
  };
  return model as unknown as Model;
}
