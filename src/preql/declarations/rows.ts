import { declare, GIVEN, SEED } from "../declaration.js";
import { ESTIMATING, PREDICTED_VALUE } from "./predicted-value.js";

const TARGET = { kind: "column", required: true, description: "The column asked about" } as const;
const COLUMN = { type: "string", description: "The target" } as const;
const ROW_ID = {
  type: "id",
  description: "The row's id, or its position from 0 when the rows have no id column",
} as const;
const ROWS_TO_SCORE = { kind: "rows", streams: true, description: "The rows to score" } as const;
const VALUES = {
  kind: "conditions",
  description: "The values of one row, in place of rows",
} as const;
const LOGP = { type: "number", description: "The log probability" } as const;
const OMITTED = {
  type: "string",
  description: "The columns whose cells were empty, absent or unreadable, parted by commas",
} as const;
const DIVERGENCE = {
  kind: "choice",
  choices: ["total-variation", "jensen-shannon"],
  default: "total-variation",
  description: "How the disagreement between samples is measured",
} as const;

const CLASS_PROBABILITY = { type: "number", description: "The probability of each class" } as const;

const PREDICTION = {
  column: COLUMN,
  ...PREDICTED_VALUE,
  uncertainty: {
    type: "number",
    nullable: true,
    description: "As the `uncertainty` question gives it",
  },
} as const;

/** Questions about rows that are not in the table. */
export const ROW_QUESTIONS = {
  /** The log probability of each row: `model.logp(rows)`. Higher is more ordinary. */
  logp: declare({
    summary: "Score rows by their log probability",
    description: `log p(row | conditions), in nats and in the columns' own units. Empty cells are summed out, and columns that the model lacks are ignored. A level that a category has never had is left out of its row's score, with a warning. A row can score higher for lacking a cell, so \`omitted\` names the columns that each score is without.

A date or a text becomes several overlapping features, so a score that includes one ranks rows but is not a normalised density.`,
    examples: [
      ["loom logp penguins --values species=Gentoo --values body_mass_g=5000", "Score one row"],
      ["loom simulate penguins -n 5 | loom logp penguins -", "Score a table"],
    ],
    options: {
      rows: ROWS_TO_SCORE,
      values: VALUES,
      given: GIVEN,
      scaled: {
        kind: "flag",
        description:
          "Divide each cell's density by its group's peak, and the log by the number of cells, so that rows with different gaps compare",
      },
      omitted: { kind: "flag", description: "Add the columns that were left out of each score" },
    },
    positionals: ["rows"],
    result: { shape: "rows", columns: { id: ROW_ID, logp: LOGP } },
    resultWith: {
      "values omitted": { shape: "record", columns: { logp: LOGP, omitted: OMITTED } },
      values: { shape: "number", columns: { logp: LOGP } },
      omitted: { shape: "rows", columns: { id: ROW_ID, logp: LOGP, omitted: OMITTED } },
    },
  }),

  /** The probability of an event: `model.probability({ body_mass_g: { gt: 5000 } })`. */
  probability: declare({
    summary: "The probability of an event",
    description: `The probability that all the conditions of the event hold, given what is known. Ranges and sets are computed exactly. One value of a real column stands for its recording step; a real without a step needs a range. A date is judged by its gap to a date that is given, and otherwise by its instant alone.`,
    examples: [
      [
        "loom probability penguins 'body_mass_g>5000' --given species=Gentoo",
        "The share of Gentoos above 5 kg",
      ],
    ],
    options: {
      event: { kind: "conditions", required: true, description: "What may happen" },
      given: GIVEN,
    },
    positionals: ["event"],
    result: {
      shape: "number",
      columns: { probability: { type: "number", description: "From 0 to 1" } },
    },
  }),

  /** New rows: `model.simulate(["body_mass_g"], { given: { island: "Dream" }, count: 100 })`. */
  simulate: declare({
    summary: "Draw new rows",
    description: `Independent joint draws of the columns, given what is known. Draws keep to each column's bounds and recording step, and to any range or set that is given for it.`,
    examples: [
      ["loom simulate penguins -n 5", "Five new penguins"],
      ["loom simulate penguins species body_mass_g -n 5 --given island=Dream", "From one island"],
    ],
    options: {
      columns: { kind: "columns", description: "By default, all that are not given a value" },
      count: { kind: "count", short: "n", default: 10, description: "How many rows" },
      given: GIVEN,
      includeGiven: { kind: "flag", description: "Add the given columns to the rows" },
      seed: SEED,
    },
    positionals: ["columns"],
    result: { shape: "rows", columns: {}, others: { type: "cell", description: "The columns" } },
  }),

  predict: declare({
    summary: "Fill the empty cells of rows, or predict one column",
    description: `With rows: the same rows, with each empty cell filled by its most probable category or its median, given the rest of its row. All other cells and columns stay as they were. With \`count\`, each row comes that many times, its empty cells drawn jointly. Where a column's absence is modelled, an empty cell is an observation and stays empty.

With a target: the most probable category and its probability, or the median and a central interval, and how far the samples disagree.

With both: that prediction for each row, from its other cells. \`probabilities\` gives a column for each class of the target instead. [Predicting](predict.md) is the guide.`,
    examples: [
      ["loom predict penguins --target species --given flipper_length_mm=215", "One column"],
      ["printf 'species,body_mass_g\\nGentoo,\\n,3300\\n' | loom predict penguins -", "Fill gaps"],
      [
        "loom simulate penguins -n 5 | loom predict penguins - --target sex --probabilities",
        "Each class's probability, for each row",
      ],
    ],
    options: {
      rows: { kind: "rows", streams: true, description: "The rows to fill" },
      target: { kind: "column", description: "The one column to predict" },
      probabilities: { kind: "flag", description: "Give a column for each class of the target" },
      given: GIVEN,
      ...ESTIMATING,
      count: { kind: "count", short: "n", description: "Joint draws for each row" },
      seed: SEED,
    },
    positionals: ["rows"],
    result: { shape: "rows", columns: {}, others: { type: "cell", description: "The columns" } },
    resultWith: {
      "rows probabilities": { shape: "rows", columns: { id: ROW_ID }, others: CLASS_PROBABILITY },
      probabilities: { shape: "record", columns: {}, others: CLASS_PROBABILITY },
      "rows target": { shape: "rows", columns: { id: ROW_ID, ...PREDICTION } },
      target: { shape: "record", columns: PREDICTION },
    },
  }),

  /** A column's probabilities or density curve: `model.distribution("species", { given })`. */
  distribution: declare({
    summary: "A column's probabilities or density curve",
    description: `The predictive distribution of a target, given what is known. Each level, label or word has a row with its probability. Numbers are cut into equal bins over a central interval; each has its middle, its ends, its probability and its mean density.`,
    examples: [
      ["loom distribution penguins species --given 'body_mass_g<3500'", "Probabilities"],
      ["loom distribution penguins body_mass_g --bins 12", "A curve"],
    ],
    options: {
      target: TARGET,
      given: GIVEN,
      bins: {
        kind: "count",
        default: 100,
        description: "The most bins that numbers are cut into",
      },
      level: {
        kind: "fraction",
        default: 0.995,
        description: "The probability that the bins cover",
      },
      eachSample: { kind: "flag", description: "Add each sample's rows after those of the mean" },
    },
    positionals: ["target"],
    result: {
      shape: "rows",
      columns: {
        sample: { type: "number", nullable: true, description: "Empty for the mean" },
        value: { type: "cell", description: "A level, a word, or the middle of a bin" },
        probability: { type: "number", description: "That of the value or bin" },
        density: {
          type: "number",
          nullable: true,
          description: "For a bin: its probability for each unit, or each day",
        },
        low: { type: "cell", description: "Where a bin starts" },
        high: { type: "cell", description: "Where it ends" },
      },
    },
  }),

  /** How far the samples disagree about a column, from 0 to 1: `model.uncertainty("sex")`. */
  uncertainty: declare({
    summary: "How far the samples disagree about a column",
    description: `The mean total variation between each sample's distribution of the target and their average, scaled so that 0 is full agreement and 1 is no overlap. It is what the model does not know; \`variability\` is the spread that remains even when it does. One sample gives no answer.`,
    examples: [["loom uncertainty penguins sex --given body_mass_g=4200", "Do the samples agree?"]],
    options: { target: TARGET, given: GIVEN, divergence: DIVERGENCE },
    positionals: ["target"],
    result: {
      shape: "number",
      columns: { uncertainty: { type: "number", nullable: true, description: "From 0 to 1" } },
    },
  }),

  /** A column's variance or entropy: `model.variability("body_mass_g", { given })`. */
  variability: declare({
    summary: "A column's variance or entropy",
    description: `The variance of a number (in days squared for a date), or the entropy in nats of a category, given what is known. For text it is the sum of its words' entropies.`,
    examples: [["loom variability penguins body_mass_g --given species=Adelie", "A variance"]],
    options: { target: TARGET, given: GIVEN },
    positionals: ["target"],
    result: {
      shape: "record",
      columns: {
        column: COLUMN,
        measure: { type: "string", description: "`variance` or `entropy`" },
        variability: { type: "number", description: "Its value" },
      },
    },
  }),

  /** How much the values of each row clash: `model.inconsistency(rows)`. Above 0 they do. */
  inconsistency: declare({
    summary: "How much values clash with each other or with what is known",
    description: `With conditions x, log p(y) − log p(y | x) for the values y. Without, Σ log p(yⱼ) − log p(y), which is high for values that are each ordinary but do not belong together. Above 0 the values clash.`,
    examples: [
      [
        "loom inconsistency penguins --values species=Gentoo --values body_mass_g=3000",
        "A Gentoo of the wrong size",
      ],
    ],
    options: { rows: ROWS_TO_SCORE, values: VALUES, given: GIVEN },
    positionals: ["rows"],
    result: {
      shape: "rows",
      columns: { id: ROW_ID, inconsistency: { type: "number", description: "In nats" } },
    },
    resultWith: {
      values: {
        shape: "number",
        columns: { inconsistency: { type: "number", description: "In nats" } },
      },
    },
  }),

  /** Which conditions a prediction rests on: `model.explain("species", { given })`. */
  explain: declare({
    summary: "What a prediction rests on",
    description: `With rows: the signed contribution of each known cell to each row's prediction. The \`baseline\`, which is the prediction from nothing, and the contributions add up to the \`prediction\`. That is the mean of a number, or the log odds of a class: the \`value\` named, else the rarer of two classes, else the row's most probable. Contributions are Shapley values, in which a set of cells is worth the prediction from those cells alone. [Predicting](predict.md#why-this-prediction) is the guide.

With conditions, from the mixture alone, a row for each: how far the target's distribution moves when that condition alone is dropped, and what is then predicted. Rows come in the greedy order of dropping: at each step goes the condition whose loss lowers the measure most.

\`surprisal\` is −log p(value | remaining conditions) and \`inconsistency\` is log p(value) − log p(value | remaining conditions), so the conditions that speak against the value go first. The value is the prediction unless one is named.`,
    examples: [
      [
        "loom explain penguins species --given flipper_length_mm=215 --given island=Biscoe",
        "What makes it a Gentoo?",
      ],
      [
        "loom simulate penguins -n 5 | loom explain penguins body_mass_g -",
        "Each cell's contribution, in grams",
      ],
    ],
    options: {
      target: TARGET,
      rows: { kind: "rows", streams: true, description: "The rows whose predictions to explain" },
      given: GIVEN,
      measure: {
        kind: "choice",
        choices: ["surprisal", "inconsistency", "uncertainty"],
        default: "surprisal",
        description: "What the order of dropping lowers",
      },
      value: { kind: "cell", description: "The value of the target that is measured" },
      subsets: {
        kind: "count",
        most: 100_000,
        description:
          "About how many sets of a row's k cells are tried: by default 32k; 2ᵏ is exact",
      },
      mixtureOnly: ESTIMATING.mixtureOnly,
      seed: SEED,
    },
    positionals: ["target", "rows"],
    result: {
      shape: "rows",
      columns: {
        column: { type: "string", description: "The column of the condition" },
        condition: { type: "string", description: "The condition, as text" },
        shift: { type: "number", description: "The total variation that dropping it alone causes" },
        prediction: { type: "cell", description: "The prediction without it" },
        before: { type: "number", description: "The measure with the rows above dropped" },
        after: { type: "number", description: "The measure with this one dropped too" },
      },
    },
    resultWith: {
      rows: {
        shape: "rows",
        columns: {
          id: ROW_ID,
          value: { type: "cell", description: "The class of the log odds; empty for a mean" },
          baseline: { type: "number", description: "The prediction from no cells" },
          prediction: { type: "number", description: "The prediction from all of them" },
        },
        others: {
          type: "number",
          nullable: true,
          description: "The contribution of each column; empty where its cell is",
        },
      },
    },
  }),
};
