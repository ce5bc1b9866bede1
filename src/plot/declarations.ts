import { type Declaration, GIVEN, SEED } from "../preql/declaration.js";
import { COLUMN_QUESTIONS } from "../preql/declarations/columns.js";
import { ROW_QUESTIONS } from "../preql/declarations/rows.js";
import { STORED_QUESTIONS } from "../preql/declarations/stored.js";

/** A plot takes its options as a question does. Its command and its route derive from this. */
export type PlotDeclaration = Pick<Declaration, "summary" | "options" | "positionals">;

const { depprob, mi } = COLUMN_QUESTIONS;
const { draws, form, given, givenColumns } = mi.options;
const { ids, wrt, weighted } = STORED_QUESTIONS.rowsim.options;
const { columns } = depprob.options;
const { target, rows, value, subsets, mixtureOnly } = ROW_QUESTIONS.explain.options;

export const WIDTHS = { least: 280, usual: 800, most: 8000 };

const PLOT_OPTIONS = {
  width: {
    kind: "count",
    default: WIDTHS.usual,
    description: "In pixels; a large heat map takes more, to stay legible",
  },
} as const;

export const PLOTS = {
  depprob: {
    summary: "Heat map of the probability that columns depend on each other",
    options: { columns },
    positionals: ["columns"],
  },
  relate: {
    summary: "Heat map of how strongly columns are related",
    options: { columns, draws, seed: SEED },
    positionals: ["columns"],
  },
  mi: {
    summary: "Heat map of mutual information",
    options: { columns, form, given, givenColumns, draws, seed: SEED },
    positionals: ["columns"],
  },
  rowsim: {
    summary: "Heat map of how alike rows are",
    options: { ids, wrt, weighted },
    positionals: ["ids"],
  },
  pair: {
    summary: "Two columns against each other, in the model and in the table",
    options: {
      columns: { kind: "columns", required: true, description: "Two columns" },
      seed: SEED,
    },
    positionals: ["columns"],
  },
  distribution: {
    summary: "A target's predictive distribution, with each sample's behind the mean",
    options: { target, given: GIVEN },
    positionals: ["target"],
  },
  explain: {
    summary: "What each cell of some rows adds to a prediction, or how far conditions move it",
    options: { target, rows, given: GIVEN, value, subsets, mixtureOnly, seed: SEED },
    positionals: ["target", "rows"],
  },
  surprisal: {
    summary: "Histogram of the cells' surprisal",
    options: { columns },
    positionals: ["columns"],
  },
  marginals: {
    summary: "Simulated against real values, column by column",
    options: { columns, seed: SEED },
    positionals: ["columns"],
  },
  sample: {
    summary: "The table in the kinds and groups of one sample: the first, or --sample",
    options: {},
    positionals: [],
  },
  trace: {
    summary: "Each sample's score in the course of inference",
    options: {},
    positionals: [],
  },
} as const satisfies Record<string, PlotDeclaration>;

export type PlotName = keyof typeof PLOTS;

/** A plot's own options, and those that every plot has. */
export function plotOf(name: PlotName): PlotDeclaration {
  const plot: PlotDeclaration = PLOTS[name];
  return { ...plot, options: { ...plot.options, ...PLOT_OPTIONS } };
}
