// What each of the sampler's heuristics is worth: held-out log probability with it switched off.
import { basename } from "node:path";
import { mean, median } from "d3-array";
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { dequantizerOf } from "../src/model/dequantize.js";
import type { FeatureTable } from "../src/model/feature-table.js";
import { isReal } from "../src/model/feature.js";
import { createEnsemble } from "../src/model/predictive/ensemble.js";
import { Random } from "../src/model/random.js";
import { Chain } from "../src/sampler/chain.js";
import { defaultEffort } from "../src/sampler/defaults.js";
import type { Problem } from "../src/sampler/plan.js";
import { TUNING } from "../src/sampler/tuning.js";
import { loadRows } from "../src/tasks/ingest/load-rows.js";
import { readRows } from "./case.js";

type Change = [entry: object, values: object];

const { agenda, annealing, start } = TUNING;
const NEVER = { turns: 0 };
const everyStart = (values: object): Change[] => start.initialisations.map((own) => [own, values]);

const ABLATIONS: Record<string, Change[]> = {
  annealing: [[annealing, { firstRows: Infinity }]],
  "small-window": [[annealing.smallWindow, { leastRows: 0, mostRows: 0 }]],
  "row-split-merge": [[agenda.rowSplitMerge, NEVER]],
  hyperparameters: [[agenda.hyperparameters, NEVER]],
  "column-gibbs": [[agenda.columnGibbs, NEVER]],
  "column-split-merge": [[agenda.columnSplitMerge, NEVER]],
  "blocks-and-warps": [[agenda.blocksAndWarps, NEVER]],
  "last-row-share": [[agenda.blocksAndWarps, { lastRowShare: undefined }]],
  "kind-merge": [[agenda.kindMerge, NEVER]],
  refinement: [[agenda.refinement, NEVER]],
  "guessed-kinds": [...everyStart({ guessesKinds: false }), [start, { mostForOneKind: Infinity }]],
  "held-kinds": [[start, { heldShare: 0 }]],
  communities: [[start.communities, { passes: 0 }]],
  "first-blocks": everyStart({ formsBlocks: false }),
  "block-merge": [[TUNING.blocks, { merges: false }]],
  "warp-proposals": [[TUNING.warps, { proposals: 0 }]],
  equalising: [[TUNING.warps.equalising, { mostRows: 0 }]],
  trees: [[TUNING.trees, { mostCells: 0, dummies: { most: 1 } }]],
  ties: everyStart({ ties: Infinity }),
  calibration: [[agenda.calibration, NEVER]],
  "half-the-work": [[TUNING.effort, { samples: 2 * TUNING.effort.samples }]],
};

/** One for each initialisation. */
const SAMPLES = 4;
const HELD_OUT_ROWS = 1000;
/** No row counts as more than this many nats below the median, lest one outlier decide a comparison. */
const WORST_ROW = 40;

const options = await yargs(hideBin(process.argv))
  .usage("npx tsx bench/ablation.ts FILE…\n\nFits each CSV file without each heuristic in turn.")
  .options({
    only: { type: "string", array: true, choices: Object.keys(ABLATIONS) },
    rows: { type: "number", default: 1500, describe: "The most rows to fit" },
    effort: { type: "number", default: 0.5, describe: "As a share of the default work" },
    seeds: { type: "number", default: 2 },
  })
  .demandCommand(1)
  .strictOptions()
  .version(false)
  .parse();

interface Split extends Problem {
  heldOut: FeatureTable;
}

/** Held-out reals are spread over their recording step, so that spikes on repeated values gain nothing. */
async function splitOf(file: string): Promise<Split> {
  const rows = new Random(1).shuffle(readRows(file)).slice(0, options.rows + HELD_OUT_ROWS);
  const { features, table, rowCount } = await loadRows({ rows });
  const part = (from: number, to: number): FeatureTable => ({
    rowCount: to - from,
    rowIds: table().rowIds.slice(from, to),
    columns: table().columns.map((column) => column.slice(from, to)),
  });
  const fitted = Math.min(options.rows, Math.floor(0.75 * rowCount));
  const heldOut = part(fitted, rowCount);
  heldOut.columns = heldOut.columns.map((column, id) => {
    const dequantize = dequantizerOf(features[id]);
    return isReal(features[id]) ? column.map((x, row) => dequantize(x, fitted + row)) : column;
  });
  return { features, table: part(0, fitted), heldOut };
}

function heldOutLogp({ heldOut, ...problem }: Split, seed: number): number {
  const work = options.effort * defaultEffort(problem.features, problem.table.rowCount).work;
  const samples = Array.from({ length: SAMPLES }, (_, sampleIndex) => {
    const chain = Chain.start(problem, { seed, sampleIndex, budget: { work } });
    while (!chain.finished) chain.step();
    return chain.result().sample;
  });
  const logps = createEnsemble(problem.features, samples).given().logProbabilities(heldOut).sort();
  const floor = logps[logps.length >> 1] - WORST_ROW;
  return mean(logps, (logp) => Math.max(logp, floor)) as number;
}

/** By table, the mean over seeds. */
function measure(splits: Split[], changes: Change[]): number[] {
  const saved = changes.map(([entry]): Change => [entry, { ...entry }]);
  for (const [entry, values] of changes) Object.assign(entry, values);
  const seeds = Array.from({ length: options.seeds }, (_, index) => index + 1);
  const logps = splits.map((split) => mean(seeds, (seed) => heldOutLogp(split, seed)) as number);
  for (const [entry, values] of saved) Object.assign(entry, values);
  return logps;
}

const printLine = (cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);
const printRow = (name: string, values: number[]): void =>
  printLine([name, ...[...values, median(values) as number].map((value) => value.toFixed(2))]);

const files = options._.map(String);
const splits: Split[] = [];
for (const file of files) splits.push(await splitOf(file));
printLine([
  "nats a row lost without",
  ...files.map((file) => basename(file).split(".")[0]),
  "median",
]);
printLine(["---", ...files.map(() => "--:"), "--:"]);
const baseline = measure(splits, []);
printRow("(log probability with all)", baseline);
for (const name of options.only ?? Object.keys(ABLATIONS)) {
  const ablated = measure(splits, ABLATIONS[name]);
  printRow(
    name,
    baseline.map((logp, table) => logp - ablated[table]),
  );
}
