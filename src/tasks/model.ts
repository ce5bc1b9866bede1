import { type Boosted, STALE_BOOSTERS } from "../boost/booster.js";
import { LoomError } from "../common/errors.js";
import { refuseUnknown } from "../common/options.js";
import type { Dataset } from "../dataset/dataset.js";
import type { Edit } from "../dataset/edit/edits.js";
import type { EditOptions } from "../dataset/edit/inputs.js";
import type { CommonOptions, QuestionOptions, RecordOf, ResultFor } from "../preql/methods.js";
import type { QuestionName } from "../preql/questions.js";
import { recordMaker } from "../preql/records.js";
import type { Input } from "../preql/resolve.js";
import { type AskedFit, hasRows, Session } from "../preql/session.js";
import { loadFit, type ModelFileInput } from "../runner/model-file/read.js";
import { openFit, openModelFile } from "../runner/stored/open-fit.js";
import type { OpenDatasetOptions } from "../runner/stored/open.js";
import { pickReadOptions, type ReadOptions } from "../table/read-options.js";
import { askFiles } from "./ask-files.js";
import type { BoostOptions } from "./boost-in-memory.js";
import type { EmptyOptions } from "./edit/empty.js";
import { type PortableModel, portableModelOf } from "./portable-model.js";
import type { SaveOptions } from "./save.js";

/** A question's options, in which rows may be named by a file, a folder or a glob. */
type IterateOptions<Name extends QuestionName> = {
  [Key in keyof QuestionOptions<Name>]:
    QuestionOptions<Name>[Key] | (Key extends "rows" | "others" ? string : never);
} & ReadOptions;

/** A fitted model. It holds what it needs, whatever happens to the store later. */
export interface Model extends PortableModel {
  /**
   * Any question's records one at a time, in memory that does not grow with their number:
   * `for await (const { id, logp } of model.iterate("logp", { rows: "big.csv" }))`.
   */
  iterate<Name extends QuestionName, const Options extends IterateOptions<Name>>(
    question: Name,
    options: Options,
  ): AsyncIterable<RecordOf<ResultFor<Name, Options>>>;
  /** Stores the rows and samples under `name`, in place of any dataset of that name. */
  save(name: string, options?: SaveOptions): Promise<void>;
  /**
   * Changes cells, rows or columns without refitting: all of the edits, or none. The store is left
   * alone until `save`. `await model.edit({ op: "appendRows", rows: "more.csv" })`.
   */
  edit(edits: Edit | readonly Edit[], options?: EditOptions): Promise<void>;
  /** Fits boosters, or renews them after an edit. The store is left alone until `save`. */
  boost(options?: Omit<BoostOptions, "store">): Promise<void>;
}

async function* iterate(
  session: () => Session,
  name: QuestionName,
  { onWarning, ...options }: Input & CommonOptions & ReadOptions = {},
): AsyncGenerator<object> {
  const reading = pickReadOptions(options);
  const input = Object.fromEntries(
    Object.entries(options).filter(([key]) => !Object.hasOwn(reading, key)),
  );
  const { columns, batches } = await askFiles(session(), name, input, { onWarning, reading });
  const recordOf = recordMaker(columns);
  for await (const rows of batches) yield* rows.map(recordOf);
}

export function modelOf(first: AskedFit, store?: string): Model {
  let fit = first;
  let opened: Session | undefined;
  const session = (): Session => (opened?.fit === fit ? opened : (opened = new Session(fit)));
  const dataset = (action: string): Dataset & Boosted => {
    if (hasRows(fit)) return fit;
    throw new LoomError(
      `To ${action} a model needs its rows, and this one's file has none. Export it with --with-rows (\`withRows: true\`).`,
    );
  };
  // Changes take turns, so that none is lost when a caller does not wait for the one before.
  let latest: Promise<unknown> = Promise.resolve();
  const inTurn = (change: () => Promise<void>): Promise<void> => {
    const done = latest.then(change);
    latest = done.catch(() => undefined);
    return done;
  };
  return Object.assign(portableModelOf(session), {
    iterate: iterate.bind(undefined, session) as Model["iterate"],
    save: (name: string, options: SaveOptions = {}) =>
      inTurn(async () => {
        const { saveDataset } = await import("./save.js");
        await saveDataset(dataset("save"), name, { store, ...options });
        fit = { ...fit, name };
      }),
    edit: (edits: Edit | readonly Edit[], options?: EditOptions) =>
      inTurn(async () => {
        const { editDataset } = await import("./edit/in-memory.js");
        const boosters = fit.boosters && STALE_BOOSTERS;
        fit = { ...(await editDataset(dataset("edit"), edits, options)), boosters };
      }),
    boost: (options: Omit<BoostOptions, "store"> = {}) =>
      inTurn(async () => {
        const { boostInMemory, boostRequestOf } = await import("./boost-in-memory.js");
        fit = await boostInMemory(dataset("boost"), await boostRequestOf(options));
      }),
  });
}

/**
 * Opens a fitted dataset, by its name in the store or by the path of its folder, or a .loom file:
 * `const model = await query("penguins")`.
 */
export async function query(name: string, options: OpenDatasetOptions = {}): Promise<Model> {
  refuseUnknown(options, ["store", "consensus"]);
  return modelOf(await openFit(name, options), options.store);
}

/** Opens what `model.export()` or `loom export` wrote: `await load(bytes)`, or in Node its path. */
export async function load(file: ModelFileInput | string): Promise<Model> {
  return modelOf(typeof file === "string" ? await openModelFile(file) : await loadFit(file));
}

/** A model of a table that has no rows yet, for `edit` to fill. */
export async function emptyModel(options: EmptyOptions = {}): Promise<Model> {
  refuseUnknown(options, ["schema", "samples"]);
  const { emptyDataset } = await import("./edit/empty.js");
  return modelOf(await emptyDataset(options));
}
