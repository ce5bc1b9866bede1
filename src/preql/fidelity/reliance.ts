import { printable } from "../../common/printable.js";
import { readCell } from "../../model/feature-table.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Asked } from "../answer.js";
import type { Context } from "../context.js";
import type { Given } from "../given.js";
import type { QuestionName } from "../questions.js";
import { modelledColumns, type RowBatch } from "../row-batch.js";
import { fidelityOf } from "./fidelity.js";
import { exampleText, subjectOf } from "./wording.js";

/** Only for a warning, a question does not read more cells than this from the store. */
const MOST_CELLS_READ = 1_000_000;

type Columns = readonly ColumnCodec[];

/** An answer rests on each column that is `asked`, and on its tie to each that is asked or `given`. */
export interface Reliance {
  /** By default, all. */
  asked?: Columns;
  given?: Columns;
  /** It is about ties alone, and not about any column's own distribution. */
  isOfTies?: boolean;
  /** Each column that is asked is answered by itself, so their ties to each other do not count. */
  isOneByOne?: boolean;
}

const columnsIn = (context: Context, rows?: RowBatch): Columns =>
  rows ? modelledColumns(context, rows).map(([column]) => column) : [];

/** Given a whole row, a booster makes up for what the mixture misses of its column. */
const unboosted = ({ predictor }: Context, columns: Columns): Columns =>
  columns.filter((column) => !predictor.hasBooster(column));

const ofTarget = ({ target, given }: { target: ColumnCodec; given: Given }): Reliance => ({
  asked: [target],
  given: given.columns,
});

const ofRows = (options: Asked<"logp" | "inconsistency">, context: Context): Reliance => ({
  asked: [...options.values.columns, ...columnsIn(context, options.rows)],
  given: options.given.columns,
});

const ofCells = ({ columns }: { columns?: Columns }, { codec }: Context): Reliance => ({
  asked: columns,
  given: codec.columns,
});

const ties = (asked: Columns | undefined, given?: Columns): Reliance => ({
  asked,
  given,
  isOfTies: true,
});

/** Questions about groups of rows, and those that measure the model's error, are not here. */
const RELIANCES: { [Name in QuestionName]?: (options: Asked<Name>, context: Context) => Reliance } =
  {
    distribution: ofTarget,
    uncertainty: ofTarget,
    variability: ofTarget,
    explain: ({ target, rows, given }, context) => ({
      asked: rows ? unboosted(context, [target]) : [target],
      given: [...given.columns, ...columnsIn(context, rows)],
    }),
    logp: ofRows,
    inconsistency: (options, context) => ({ ...ofRows(options, context), isOfTies: true }),
    probability: ({ event, given }) => ({ asked: event.columns, given: given.columns }),
    simulate: ({ columns, given }, { codec }) => ({
      asked: (columns ?? codec.columns).filter((column) => !given.fixes(column)),
      given: given.columns,
    }),
    predict: ({ target, rows, given, count }, context) => {
      const asked = target ? [target] : columnsWithGaps(context, rows);
      return {
        asked: rows && !count ? unboosted(context, asked) : asked,
        given: [...given.columns, ...columnsIn(context, rows)],
      };
    },
    impute: ({ columns }, context) => ({
      asked: unboosted(
        context,
        (columns ?? context.codec.columns).filter((column) => hasGaps(context, column)),
      ),
      given: context.codec.columns,
    }),
    draw: ofCells,
    surprisal: ofCells,
    entropy: ({ columns, given, givenColumns = [] }) => ({
      asked: columns,
      given: [...given.columns, ...givenColumns],
    }),
    depprob: ({ columns, pairs }) => ties(pairs?.flat() ?? columns),
    mi: ({ columns, pairs }) => ties(pairs?.flat() ?? columns),
    relate: ({ columns, against }, { codec }) => ties(columns, against ?? codec.columns),
    refine: ({ targets, against }, { codec }) => ties(targets, against ?? codec.columns),
    support: ({ targets, given }) => ties(targets, given.columns),
    infoProp: ({ targets, predictors }) => ties(targets, predictors),
    predictors: ({ targets, among }, { codec }) => ties(targets, among ?? codec.columns),
  };

function columnsWithGaps(context: Context, batch?: RowBatch): Columns {
  if (!batch) return [];
  return modelledColumns(context, batch).flatMap(([column, place]) =>
    batch.rows.some((cells) => column.isMissing(cells[place])) ? column : [],
  );
}

function hasGaps({ dataset }: Context, column: ColumnCodec): boolean {
  const cells = dataset.table().columns[column.featureIds[0]];
  return cells.some((_, row) => Number.isNaN(readCell(cells, row)));
}

/** Whether it is of all the samples, and either stored or cheap to measure. */
function isFidelityAtHand({ session, model }: Context): boolean {
  if (model !== session.model) return false;
  if (!session.has("rows")) return session.storedFidelity() !== undefined;
  const { folder, rowCount, features } = session.dataset;
  const isCheap = folder === undefined || rowCount * features.length <= MOST_CELLS_READ;
  return isCheap || session.storedFidelity() !== undefined;
}

/** Warns of the worst miss that an answer rests on, once in a question. */
export function warnOfMisses(context: Context, relianceOf: () => Reliance): void {
  if (context.warnings.has("misses") || !isFidelityAtHand(context)) return;
  const { misses } = fidelityOf(context);
  if (misses.length === 0) return;
  const { asked = context.codec.columns, given = [], isOfTies, isOneByOne } = relianceOf();
  const [own, partners] = [asked, isOneByOne ? given : [...asked, ...given]].map(
    (columns) => new Set(columns.map(({ name }) => name)),
  );
  const [worst, ...others] = misses.filter(({ columns: [a, b] }) =>
    b === undefined
      ? own.has(a) && !isOfTies
      : (own.has(a) && partners.has(b)) || (own.has(b) && partners.has(a)),
  );
  if (!worst) return;
  const more = others.length > 0 ? ` The summary has ${others.length} more that bear on it.` : "";
  const message = `This rests on ${subjectOf(worst)}, which the model misses: ${exampleText(worst)}.`;
  context.warnings.add(printable(message + more), "misses");
}

/** For a question, or a plot of one, whose options have been resolved. */
export function warnOfMissesIn(context: Context, name: string, options: object): void {
  const relianceOf = RELIANCES[name as QuestionName] as
    ((options: object, context: Context) => Reliance) | undefined;
  if (relianceOf) warnOfMisses(context, () => relianceOf(options, context));
}
