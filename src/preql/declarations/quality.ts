import { declare } from "../declaration.js";

const ID = { type: "id", description: "The row's id" } as const;
const COLUMNS = { type: "string", description: "Names of columns, parted by commas" } as const;
const RULE = { type: "string", description: "The rule, as a codebook spells it" } as const;

const ROWS_OR_STORED = {
  kind: "rows",
  streams: true,
  description: "By default, the stored rows",
} as const;
const FINDING = {
  id: ID,
  column: {
    type: "string",
    nullable: true,
    description: "Empty for a finding about the whole row",
  },
  value: { type: "cell", description: "What the cell holds" },
  expected: { type: "cell", description: "What was most probably meant" },
  probability: { type: "number", description: "That the cell or the row is wrong" },
  reason: {
    type: "string",
    description: "The likeliest kind of error, and any rule that is broken",
  },
} as const;

/** Questions about what is wrong with rows, or has changed in them. */
export const QUALITY_QUESTIONS = {
  /** The cells that are probably wrong, with what was expected and why: `model.check()`, or `model.check(rows)`. */
  check: declare({
    needs: ["rows"],
    summary: "List the cells that are probably wrong, and why",
    description: `Each cell's probability of being wrong, from the probability of its value against that of an error having made it: a typo, another spelling, case or format, a shifted decimal or other unit, a missing-value code, a copied, swapped or shifted cell, or a value from nowhere. The rates of these errors are learned from the table. The most probable come first.

A line without a column is about a whole row: a duplicate, a near-duplicate, or a broken rule whose cells share the blame. New rows are judged by the fitted ones, and nothing is learned from them.`,
    examples: [
      ["loom check penguins", "What is more probably wrong than right"],
      [
        "loom check penguins --threshold 0.05 --lines",
        "Faint doubts too, with their lines in the file",
      ],
    ],
    options: {
      rows: ROWS_OR_STORED,
      threshold: {
        kind: "fraction",
        default: 0.5,
        description: "List what is more probable than this",
      },
      top: { kind: "count", description: "Only this many findings" },
      lines: { kind: "flag", description: "Add each row's line in its file" },
    },
    positionals: ["rows"],
    result: { shape: "rows", columns: FINDING },
    resultWith: {
      lines: {
        shape: "rows",
        columns: {
          ...FINDING,
          line: {
            type: "number",
            nullable: true,
            description: "Known for the rows of a text file",
          },
        },
      },
    },
    rankedBy: "probability",
    alarms: true,
  }),

  /** The rows with their confident repairs made: `model.repair()`, or `{ changes: true }` for the edits that make them. */
  repair: declare({
    needs: ["rows"],
    summary: "Write the table with the confident repairs made",
    description: `The table, or new rows, in which each cell that \`check\` can mend with confidence is replaced, and a missing-value code is emptied. Every other cell keeps its value, even one that is surely wrong, and no row is removed. On the command line, a text file that is named as the rows also keeps its layout, byte for byte.`,
    examples: [
      [
        "loom repair penguins penguins.csv -o repaired.csv",
        "The file but for its repairs, and their log in repaired.changes.json",
      ],
      ["loom repair penguins --changes", "The repairs of the stored rows"],
    ],
    options: {
      rows: ROWS_OR_STORED,
      threshold: {
        kind: "fraction",
        default: 0.9,
        description: "Make the repairs that are right with more than this probability",
      },
      changes: { kind: "flag", description: "Give the changes, as edits, in place of the table" },
    },
    positionals: ["rows"],
    result: {
      shape: "rows",
      columns: {},
      others: { type: "cell", description: "The table's columns" },
    },
    resultWith: {
      changes: {
        shape: "rows",
        columns: {
          op: { type: "string", description: "Always `set`" },
          id: ID,
          column: { type: "string", description: "The cell's column" },
          value: { type: "cell", description: "What it now holds" },
          was: { type: "cell", description: "What it held" },
          probability: { type: "number", description: "That the repair is right" },
          reason: FINDING.reason,
        },
      },
    },
  }),

  /** The rows that are least like the rest, with the columns to blame: `model.outliers({ top: 10 })`. */
  outliers: declare({
    needs: ["rows"],
    summary: "Rank whole rows by how far they are from the rest",
    description: `The table's rows, or new ones, with the most outlying first. Numbers are judged together, by their distance from the bulk of the rows and from the nearest tenth of them, so that a small group of outliers cannot vouch for itself. A category counts by how rare it is. Any cell adds how much less probable the rest of its row makes it. Gaps and texts do not count, and dates count only by the time between them.`,
    examples: [
      ["loom outliers penguins --top 5", "The five oddest penguins"],
      ["loom simulate penguins -n 5 | loom outliers penguins -", "New rows"],
    ],
    options: {
      rows: { kind: "rows", streams: true, description: "By default, the stored rows" },
      top: { kind: "count", description: "Only this many rows" },
    },
    positionals: ["rows"],
    result: {
      shape: "rows",
      columns: {
        id: ID,
        score: { type: "number", description: "In nats; about 0 for an ordinary row" },
        columns: { ...COLUMNS, description: "Up to three columns to blame, the worst first" },
      },
    },
    rankedBy: "score",
  }),

  /** How a batch differs from the fitted table: `model.drift(rows)` is empty where it does not. */
  drift: declare({
    needs: ["rows"],
    summary: "Say whether a batch differs from the fitted table, and where",
    description: `A line for each change: a column that is lost or new, gaps at another rate, new levels, numbers beyond the fitted range, another distribution of values, or another relation between columns. No lines means that no change was found. Fresh rows from the table's own source give any line at most one time in twenty. Dates that have moved on are no change.`,
    examples: [
      [
        "loom simulate penguins -n 200 --given sex=male | loom drift penguins -",
        "A batch of males alone",
      ],
    ],
    options: {
      rows: { kind: "rows", required: true, description: "The batch" },
      columns: { kind: "columns", description: "Compare only these" },
    },
    positionals: ["rows"],
    result: {
      shape: "rows",
      columns: {
        columns: COLUMNS,
        change: {
          type: "string",
          description:
            "`lost column`, `new column`, `gaps`, `new levels`, `range`, `values` or `relation`",
        },
        detail: { type: "string", description: "What shows the change most clearly" },
        fitted: {
          type: "number",
          nullable: true,
          description: "The share of the fitted rows of which that is true",
        },
        batch: { type: "number", nullable: true, description: "The same share of the batch" },
      },
    },
    alarms: true,
  }),

  /** Whether synthetic rows are like the real ones, and give none away: `model.audit(rows).passed`. */
  audit: declare({
    needs: ["rows"],
    summary: "Score synthetic rows against the real ones, and pass or fail them",
    description: `Holds any synthetic table against what fresh real rows would show, in eight parts: its columns, its pairs of columns, detection by boosted trees, usefulness for predicting a target, rules broken, closeness to real rows, copies of them, and rare values leaked. Each part has a limit that allows for sampling noise, and the whole fails if any part does. It is a check, and no guarantee of privacy.`,
    examples: [
      [
        "loom simulate penguins -n 300 | loom audit penguins - --target species",
        "The model's own rows",
      ],
    ],
    options: {
      rows: { kind: "rows", required: true, description: "The synthetic rows" },
      target: { kind: "column", description: "Judge their usefulness for predicting this" },
      minCount: {
        kind: "count",
        short: "k",
        default: 5,
        description: "A value is rare if fewer real rows have it",
      },
      strict: {
        kind: "flag",
        description:
          "Allow no rare value, copy or new exception to a rule, though fresh rows have some",
      },
    },
    positionals: ["rows"],
    result: { shape: "report", columns: {} },
    alarms: true,
  }),

  /** What holds in all rows or nearly all: `model.rules()`, or `{ exceptions: true }` for the rows that differ. */
  rules: declare({
    needs: ["rows"],
    summary: "List the rules that the rows keep, and their exceptions",
    description: `What holds in all rows or nearly all: equations, orders between numbers or dates, one column fixing another, and values or gaps that a level implies. A rule is listed only if shuffled columns would hardly ever give it, and if it does not follow from the others. A codebook can add rules and veto them.`,
    examples: [
      ["loom rules penguins", "The rules, and how many rows break each"],
      ["loom rules penguins --exceptions", "Each row that breaks one"],
    ],
    options: {
      exceptions: { kind: "flag", description: "List each exception in place of each rule" },
    },
    positionals: [],
    result: {
      shape: "rows",
      columns: {
        rule: RULE,
        kind: { type: "string", description: "`equation`, `order`, `lookup` or `implication`" },
        declared: { type: "boolean", description: "Whether it comes from the codebook" },
        rows: { type: "number", description: "The rows of which it says anything" },
        exceptions: { type: "number", description: "Those of them that break it" },
        ids: { type: "string", description: "The ids of the first three exceptions" },
      },
    },
    resultWith: {
      exceptions: {
        shape: "rows",
        columns: {
          rule: RULE,
          id: ID,
          column: {
            type: "string",
            description: "The column that the rule is about. The error may be in another",
          },
          value: { type: "cell", description: "What it holds" },
          expected: {
            type: "string",
            description: "What the rule allows, given the row's other cells",
          },
        },
      },
    },
  }),
};
