import { declare, SEED } from "../declaration.js";
import { ESTIMATING, PREDICTED_VALUE } from "./predicted-value.js";

const ID = { type: "id", description: "The row's id" } as const;
const COLUMN = { type: "string", description: "The cell's column" } as const;
const IDS = { kind: "ids", description: "Only these rows" } as const;
const ALL_COLUMNS = { kind: "columns", description: "By default, all" } as const;
const TABLE_COLUMNS = { type: "cell", description: "The table's columns" } as const;
const WRT = { kind: "columns", description: "Count only the kinds of these columns" } as const;
const WEIGHTED = {
  kind: "flag",
  description: "Weight each kind by its number of features",
} as const;
const SCORE = { type: "number", description: "Above 0, the rows speak for each other" } as const;
const SIMILARITY = { type: "number", description: "From 0 to 1" } as const;
const SURPRISAL = {
  id: ID,
  column: COLUMN,
  value: { type: "cell", description: "The stored or proposed value" },
  surprisal: { type: "number", description: "In nats, and in the column's own units" },
  expected: { type: "cell", description: "The most probable category, or the median" },
} as const;

/** Questions about the cells and rows of the table. */
export const STORED_QUESTIONS = {
  /** Predictions for the table's empty cells: `model.impute()`, or `{ table: true }` for its rows. */
  impute: declare({
    needs: ["rows"],
    summary: "Fill the empty cells of the fitted table",
    description: `A prediction for each empty cell, from the groups that its row is in: the most probable category, or the median and a central interval. In an optional column an empty cell is itself an observation, so it is filled only when that column is named, with the value that it would have if it had one.

With both \`ids\` and columns, those cells are predicted whether they are empty or not. With \`table\`, the answer is the table itself with its gaps filled, and a warning where fills are guesses or gaps seem to mean "does not apply". A fill's confidence is the probability that it is right, which for a number is within a third of its column's interquartile range.

With \`table\` and \`count\`, the table comes that many times with its gaps drawn, for an analysis that is pooled by Rubin's rules. [Filling gaps](fill.md) is the guide.`,
    examples: [
      ["loom impute penguins", "Each empty cell, with an interval"],
      ["loom impute penguins --table -o filled.csv", "The whole table, filled in"],
      ["loom impute penguins sex --table --confidence 0.9 --mark", "Sure fills of one column"],
      ["loom impute penguins --table --count 20 -o drawn.csv", "Multiple imputation"],
    ],
    options: {
      columns: ALL_COLUMNS,
      ids: IDS,
      table: { kind: "flag", description: "Give the whole table, filled in" },
      ...ESTIMATING,
      confidence: {
        kind: "fraction",
        description: "In the table, fill only what is at least this likely to be right",
      },
      mark: { kind: "flag", description: "Add COLUMN_filled for each column that has gaps" },
      count: {
        kind: "count",
        short: "n",
        most: 1000,
        description: "Give this many tables with their gaps drawn: multiple imputation",
      },
      seed: SEED,
    },
    positionals: ["columns"],
    result: {
      shape: "rows",
      columns: {
        id: ID,
        column: COLUMN,
        ...PREDICTED_VALUE,
        uncertainty: {
          type: "number",
          nullable: true,
          description: "How far the samples disagree, from 0 to 1",
        },
      },
    },
    resultWith: {
      "table count": {
        shape: "rows",
        columns: { imputation: { type: "number", description: "Which table, from 1" } },
        others: TABLE_COLUMNS,
      },
      table: { shape: "rows", columns: {}, others: TABLE_COLUMNS },
    },
  }),

  /** Plausible values for cells of a stored row: `model.draw("3", ["sex"], { count: 100 })`. */
  draw: declare({
    needs: ["rows"],
    summary: "Draw values for cells of a stored row",
    description: `Independent joint draws for a row's cells, from the groups that the row is in.`,
    examples: [["loom draw penguins 3 body_mass_g sex -n 5", "Five guesses at two cells"]],
    options: {
      id: { kind: "id", required: true, description: "The row" },
      columns: { kind: "columns", description: "By default, those that are empty in the row" },
      count: { kind: "count", short: "n", default: 10, description: "How many draws" },
      seed: SEED,
    },
    positionals: ["id", "columns"],
    result: { shape: "rows", columns: {}, others: { type: "cell", description: "The columns" } },
  }),

  /** The most surprising cells, which may only be rare: `model.surprisal({ top: 10 })`. */
  surprisal: declare({
    needs: ["rows"],
    summary: "Find the cells that are most surprising",
    description: `−log p(cell | the rest of its row), in a model from which the row has been taken out, so that an outlier cannot vouch for itself. Beside it stands the value that was expected.

The most surprising cells come first. Surprisal depends on a column's units, so cells are ranked by their \`excess\`: their surprisal less the median of their column, and scaled down where a column's surprisals vary more widely than a Gaussian's. A cell that holds just what was expected has no excess. With \`value\`, that value is scored in place of the stored one.`,
    examples: [
      ["loom surprisal penguins --top 5", "The five oddest cells"],
      ["loom surprisal penguins body_mass_g --ids 0 --value 6000", "Would this value be odd?"],
    ],
    options: {
      columns: ALL_COLUMNS,
      top: { kind: "count", description: "Only this many cells" },
      ids: IDS,
      value: { kind: "cell", description: "A value proposed for the one column named" },
      excess: { kind: "flag", description: "Add the figure by which cells are ranked" },
    },
    positionals: ["columns"],
    result: { shape: "rows", columns: SURPRISAL },
    resultWith: {
      excess: {
        shape: "rows",
        columns: {
          ...SURPRISAL,
          excess: { type: "number", description: "About 0 for an ordinary cell, in any units" },
        },
      },
    },
  }),

  /** How alike stored rows are, from 0 to 1: `model.rowsim(["0", "1", "200"])`. */
  rowsim: declare({
    needs: ["rows", "structure"],
    summary: "How alike stored rows are",
    description: `The share of kinds in which two rows are in one group, averaged over samples. The answer is a square table, or a row for each of \`pairs\`. To find the rows that look like one, use \`search\` with the measure \`likeness\`.`,
    examples: [
      ["loom rowsim penguins 0 1 200 300", "Four penguins"],
      ["loom rowsim penguins 0 1 200 300 --wrt body_mass_g", "With respect to one column"],
    ],
    options: {
      ids: { kind: "ids", description: "By default, all rows" },
      pairs: { kind: "idPairs", description: "Pairs of rows, in place of a square table" },
      wrt: WRT,
      weighted: WEIGHTED,
    },
    positionals: ["ids"],
    result: { shape: "rows", columns: { id: ID }, others: SIMILARITY },
    resultWith: {
      pairs: { shape: "rows", columns: { first: ID, second: ID, rowsim: SIMILARITY } },
    },
  }),

  /** The rows that are least like the others: `model.novelty({ top: 10 })`. */
  novelty: declare({
    needs: ["rows", "structure"],
    summary: "Find the rows that are least like the others",
    description: `1 − the mean share of the table's rows that are in this row's groups. The most novel rows come first.`,
    examples: [["loom novelty penguins --top 5", "The five most unusual penguins"]],
    options: {
      ids: IDS,
      top: { kind: "count", description: "Only this many rows" },
      wrt: WRT,
      weighted: WEIGHTED,
    },
    positionals: ["ids"],
    result: {
      shape: "rows",
      columns: { id: ID, novelty: { type: "number", description: "From 0 to 1" } },
    },
  }),

  /** How much given rows speak for each other: `model.similar(rows)`. */
  similar: declare({
    needs: ["structure"],
    summary: "How alike given rows are",
    description: `For each pair of rows, the score derivative: how much the second row's log probability would rise if the model learned the first, times the number of rows that the model knows. Rare things in common count for more than common ones.`,
    examples: [["loom simulate penguins -n 3 | loom similar penguins -", "Three new penguins"]],
    options: {
      rows: { kind: "rows", required: true, description: "The rows to compare" },
      others: { kind: "rows", description: "The rows to compare them with, if not each other" },
    },
    positionals: ["rows", "others"],
    result: {
      shape: "rows",
      columns: { id: ID, other: { type: "id", description: "The second row's id" }, score: SCORE },
    },
  }),

  /** The stored rows closest to a given one: `model.search({ values: { body_mass_g: 6000 } })`. */
  search: declare({
    needs: ["rows", "structure"],
    summary: "Find the stored rows that are closest to one row",
    description: `The table's rows with the highest score of \`similar\` from one row, which is either stored or described by some of its values. A stored row is left out of its own answer.

That score says what the model would learn from the row, which may be little more than its groups. To find the rows that look alike, use the measure \`likeness\`, which compares cell with cell. Two cells count as far as few rows come as close, so rare things in common count most, and units do not matter. An equal row gets 1, and an average row 0.`,
    examples: [
      ["loom search penguins 0 --top 5 --measure likeness", "Penguins like the first"],
      ["loom search penguins --values body_mass_g=6000 --values sex=male", "From a description"],
    ],
    options: {
      id: { kind: "id", description: "The stored row to start from" },
      values: { kind: "conditions", description: "The values of a row, in place of an id" },
      top: { kind: "count", default: 10, description: "How many rows" },
      measure: {
        kind: "choice",
        choices: ["derivative", "likeness"],
        default: "derivative",
        description: "What the rows are ranked by: likeness finds those that look alike",
      },
    },
    positionals: ["id"],
    result: { shape: "rows", columns: { id: ID, score: SCORE } },
  }),

  /** The natural groups of the rows, as far as one column goes: `model.group("species")`. */
  group: declare({
    needs: ["rows", "structure"],
    summary: "Group the rows as a column's kind does",
    description: `One grouping of the rows that stands for all samples: the one with the least variation of information to their groupings in the column's kind. The number of groups is learned.`,
    examples: [["loom group penguins species", "The groups behind one column"]],
    options: { column: { kind: "column", required: true, description: "Picks the kind" } },
    positionals: ["column"],
    result: {
      shape: "rows",
      columns: {
        id: ID,
        group_id: { type: "number", description: "0 is the largest group" },
        confidence: {
          type: "number",
          description: "The mean share of the row's companions in a sample that are in this group",
        },
      },
    },
  }),

  /** A chosen number of clusters: `model.cluster({ count: 3 })`. */
  cluster: declare({
    needs: ["rows", "structure"],
    summary: "Divide rows into a chosen number of clusters",
    description: `k-means with \`rowsim\` as its kernel, on the stored rows or on given ones. A given row belongs to each group with the probability that the model finds. Rows that the model cannot tell apart stay together, even if that leaves fewer clusters than were asked for.`,
    examples: [["loom cluster penguins -n 3", "Three clusters of the table"]],
    options: {
      rows: { kind: "rows", description: "By default, the stored rows" },
      count: {
        kind: "count",
        short: "n",
        required: true,
        most: 5000,
        description: "How many clusters",
      },
      ids: IDS,
      wrt: WRT,
      seed: SEED,
    },
    positionals: ["rows"],
    result: {
      shape: "rows",
      columns: {
        id: ID,
        cluster_id: { type: "number", description: "0 is the largest cluster" },
        similarity: { type: "number", description: "The row's mean similarity to its cluster" },
      },
    },
  }),

  /** A stored row, or some of its cells: `model.datum("3")`. */
  datum: declare({
    needs: ["rows"],
    summary: "Show a stored row, or some of its cells",
    description: `A row of the fitted table, by its id, or by its \`position\`. An id is never taken for a position.`,
    examples: [
      ["loom datum penguins 3", "A whole row"],
      ["loom datum penguins --position 10 --columns species", "One cell of the eleventh row"],
    ],
    options: {
      id: { kind: "id", description: "The row" },
      columns: ALL_COLUMNS,
      position: { kind: "position", description: "The row's place from 0, in place of an id" },
    },
    positionals: ["id", "columns"],
    result: { shape: "record", columns: {}, others: { type: "cell", description: "The columns" } },
  }),

  /** What the table holds, what was learned, and whether to trust it: `model.summary()`. */
  summary: declare({
    needs: ["rows", "structure"],
    summary: "What was learned, and what the model misses",
    description: `The table's shape, each column's type and statistics, which columns go together and in how many groups of rows, and each sample's kinds, groups, score and convergence. It names the columns and pairs of which the model is not like the table, and gives advice where there is a remedy. [Whether to trust a fit](fidelity.md) has the rules.

A sample's \`logp\` is the mean log probability of stored rows, each taken out of its groups first. Unlike the joint \`score\`, it compares samples that have different kinds. A sample has converged when its score was neither rising nor falling with all rows placed. The samples are said to agree when two of them treat at least 70% of the pairs of columns alike, the mean \`uncertainty\` of a hundred cells is at most 0.3, and the standard deviation of their \`logp\` is at most 0.05 for each column. These are rules of thumb: samples that were all stopped too early can agree too.`,
    examples: [["loom summary penguins", "The model in brief"]],
    options: {},
    positionals: [],
    result: { shape: "report", columns: {} },
  }),
};
