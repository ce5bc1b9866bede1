import { declare, GIVEN, SEED } from "../declaration.js";

const ALL_COLUMNS = { kind: "columns", description: "By default, all" } as const;
const TARGETS = {
  kind: "columns",
  required: true,
  description: "The columns asked about",
} as const;
const PAIRS = {
  kind: "columnPairs",
  description: "Pairs of columns, in place of a square table",
} as const;
const GIVEN_COLUMNS = {
  kind: "columns",
  description: "Columns that are known, averaged over their values",
} as const;
const JOINTLY = {
  kind: "flag",
  description: "Take the named columns together, as one set",
} as const;
const DRAWING = {
  draws: { kind: "count", default: 1000, description: "Draws for what cannot be summed exactly" },
  seed: SEED,
} as const;

const COLUMN = { type: "string", description: "A column" } as const;
const PAIR = { first: COLUMN, second: { type: "string", description: "Another" } } as const;
const NATS = { type: "number", description: "In nats" } as const;
const SHARE = { type: "number", description: "From 0 to 1" } as const;
const STANDARD_ERROR = {
  type: "number",
  description: "In nats; 0 where the sum is exact",
} as const;
const RELATIONS = {
  shape: "rows",
  columns: { column: COLUMN },
  others: { type: "number", description: "Linfoot information with each target, from 0 to 1" },
} as const;
const INFORMATION = {
  information: { type: "number", description: "I(targets; predictors), in nats" },
  proportion: {
    type: "number",
    nullable: true,
    description: "I / H(targets); empty where that entropy is not positive",
  },
  linfoot: { type: "number", description: "√(1 − e^(−2I)), from 0 to 1 in any units" },
} as const;

/** Questions about columns. */
export const COLUMN_QUESTIONS = {
  /** The probability that columns depend on each other: `model.depprob()`. */
  depprob: declare({
    needs: ["structure"],
    summary: "The probability that columns depend on each other",
    description: `The share of samples in which two columns have features in one kind. It says whether they are linked, perhaps through other columns; \`relate\` says how strongly.`,
    examples: [["loom depprob penguins", "All pairs of columns"]],
    options: { columns: ALL_COLUMNS, pairs: PAIRS },
    positionals: ["columns"],
    result: { shape: "rows", columns: { column: COLUMN }, others: SHARE },
    resultWith: { pairs: { shape: "rows", columns: { ...PAIR, depprob: SHARE } } },
  }),

  /** The joint entropy of columns: `model.entropy(["species", "island"])`. */
  entropy: declare({
    summary: "The joint entropy of columns",
    description: `H(columns | what is known), in nats. It is exact where the values can be enumerated, and otherwise estimated from draws. For a real column it is differential entropy, which depends on the units and can be negative.`,
    examples: [
      ["loom entropy penguins species --given-columns island", "What the island leaves open"],
    ],
    options: { columns: TARGETS, given: GIVEN, givenColumns: GIVEN_COLUMNS, ...DRAWING },
    positionals: ["columns"],
    result: { shape: "record", columns: { entropy: NATS, standard_error: STANDARD_ERROR } },
  }),

  /** Mutual information between columns: `model.mi(["species", "island"])`. */
  mi: declare({
    summary: "Mutual information between columns",
    description: `The mutual information I of two columns, in nats, given what is known. The diagonal holds each column's entropy.

The other forms are \`normed\` I / min(Ha, Hb), \`iqr\` I / Hab, \`jaccard\` 1 − I / Hab, \`pearson\` I / √(Ha·Hb), \`linfoot\` √(1 − e^(−2I)) and \`voi\` Ha + Hb − 2I. For real columns all but \`linfoot\` depend on the units, and a ratio is empty where an entropy in it is not positive.`,
    examples: [
      ["loom mi penguins species island sex", "Three columns"],
      ["loom mi penguins island body_mass_g --given-columns species", "Beyond the species"],
    ],
    options: {
      columns: { kind: "columns", description: "By default, all that are not given" },
      pairs: PAIRS,
      form: {
        kind: "choice",
        choices: ["unnormed", "normed", "iqr", "jaccard", "pearson", "linfoot", "voi"],
        default: "unnormed",
        description: "How the information is scaled",
      },
      given: GIVEN,
      givenColumns: GIVEN_COLUMNS,
      ...DRAWING,
    },
    positionals: ["columns"],
    result: {
      shape: "rows",
      columns: { column: COLUMN },
      others: { type: "number", nullable: true, description: "The information, in its form" },
    },
    resultWith: {
      pairs: {
        shape: "rows",
        columns: {
          ...PAIR,
          mi: { type: "number", nullable: true, description: "The information, in its form" },
          standard_error: { ...STANDARD_ERROR, description: "That of I, in nats; 0 where exact" },
        },
      },
    },
  }),

  /** How strongly columns are related, from 0 to 1: `model.relate(["species"])`. */
  relate: declare({
    summary: "How strongly columns are related, from 0 to 1",
    description: `Linfoot information, √(1 − e^(−2I)), between each named column and every column. It equals the size of the correlation for Gaussian columns, works for any type and shape, and does not depend on units. With no column named, the table is square.

The square root magnifies faint links. Chance alone gives up to about 2 / √rows (0.1 for 400 rows), and somewhat more to a date or a text, each of whose features has its own chance. Read values that low as none.`,
    examples: [
      ["loom relate penguins", "All pairs of columns"],
      ["loom relate penguins species sex --jointly", "A set of columns against the others"],
    ],
    options: { columns: ALL_COLUMNS, against: ALL_COLUMNS, jointly: JOINTLY, ...DRAWING },
    positionals: ["columns"],
    result: RELATIONS,
  }),

  /** What to find out next: `model.refine(["species"], { given: { island: "Dream" } })`. */
  refine: declare({
    summary: "Which unknown columns would say most about a target",
    description: `\`relate\` for a row that is partly known: between the targets and each column that is still unknown. The most telling column comes first.`,
    examples: [["loom refine penguins species --given island=Dream", "What to measure next"]],
    options: {
      targets: TARGETS,
      given: { ...GIVEN, required: true },
      against: { kind: "columns", description: "By default, all that are not given a value" },
      jointly: JOINTLY,
      ...DRAWING,
    },
    positionals: ["targets"],
    result: RELATIONS,
  }),

  /** Which known columns mattered: `model.support(["species"], { given })`. */
  support: declare({
    summary: "Which known columns said most about a target",
    description: `For each known column in turn, \`relate\` between it and the targets, given all the other conditions. The most telling column comes first.`,
    examples: [
      [
        "loom support penguins species --given island=Dream --given sex=male",
        "Which fact mattered?",
      ],
    ],
    options: {
      targets: TARGETS,
      given: { ...GIVEN, required: true },
      jointly: JOINTLY,
      ...DRAWING,
    },
    positionals: ["targets"],
    result: RELATIONS,
  }),

  /** How much predictors say of targets: `model.infoProp(["species"], { predictors })`. */
  infoProp: declare({
    summary: "The share of the targets' entropy that predictors explain",
    description: `I(targets; predictors) / H(targets). For a real target the share depends on the units, and \`linfoot\` is the better guide.`,
    examples: [
      ["loom info-prop penguins species --predictors island --predictors sex", "Two predictors"],
    ],
    options: {
      targets: TARGETS,
      predictors: {
        kind: "columns",
        required: true,
        description: "The columns that would be known",
      },
      given: GIVEN,
      ...DRAWING,
    },
    positionals: ["targets"],
    result: { shape: "record", columns: INFORMATION },
  }),

  /** The few columns that together say most of the targets: `model.predictors(["species"])`. */
  predictors: declare({
    summary: "The few columns that together say most about a target",
    description: `A greedy search: each row adds the column that raises the information about the targets most. Its figures are those of \`info-prop\` for all the columns so far.`,
    examples: [["loom predictors penguins species --top 3", "The best three, in order"]],
    options: {
      targets: TARGETS,
      top: { kind: "count", default: 5, description: "How many columns to choose" },
      among: { kind: "columns", description: "The candidates; by default, all other columns" },
      given: GIVEN,
      ...DRAWING,
    },
    positionals: ["targets"],
    result: { shape: "rows", columns: { column: COLUMN, ...INFORMATION } },
  }),

  /** How well the model follows each column's own distribution: `model.featureError()`. */
  featureError: declare({
    needs: ["rows"],
    summary: "How far each column's modelled distribution is from the table's",
    description: `The greatest gap between a column's empirical and modelled CDFs (the Kolmogorov distance), over its filled cells. Categories have no order, so they take the greatest gap under any order, which is the total variation. For text it is the greatest gap in a word's frequency.`,
    examples: [["loom feature-error penguins", "All columns"]],
    options: { columns: ALL_COLUMNS },
    positionals: ["columns"],
    result: {
      shape: "rows",
      columns: {
        column: COLUMN,
        error: { ...SHARE, nullable: true },
        at: { type: "cell", description: "The value at which the gap is greatest" },
      },
    },
  }),
};
