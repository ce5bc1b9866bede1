import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { CACHE, MACHINE } from "./cache.js";
import { type Case, cellCount, findCases } from "./case.js";
import { accuracyChart } from "./chart.js";
import { LOOM_RUNS, measureLoom } from "./loom.js";
import { cachedPeer, measurePeer, PEER_RUNS } from "./peers/peers.js";
import { timeAtSize } from "./query-speed.js";
import { writeRegistryCases } from "./registry-cases.js";
import type { Measures, Result } from "./result.js";
import { markdownReport } from "./tables.js";

const RUNS = [...LOOM_RUNS, ...PEER_RUNS];

const options = await yargs(hideBin(process.argv))
  .scriptName("npm run bench --")
  .usage(
    "$0 [FOLDER]\n\nRuns loom, Lace and MissForest on each case in FOLDER, or on tables from vega-datasets.",
  )
  .options({
    cases: { type: "string", array: true, describe: "Only these cases" },
    runs: {
      type: "string",
      array: true,
      choices: RUNS.map(({ name }) => name),
      describe: "Only these runs",
    },
    "cached-peers": {
      type: "boolean",
      describe: "Start no peer; show all that the cache has of them",
    },
    queries: {
      type: "boolean",
      default: false,
      describe: "Time logp, simulate, impute and mi too",
    },
    seed: { type: "number", default: 1, describe: "For loom's runs" },
    output: { type: "string", default: join(CACHE, "report"), describe: "Folder for the report" },
  })
  .demandCommand(0, 1)
  .epilogue("The peers' results are kept in bench/.cache, or in $LOOM_BENCH_CACHE.")
  .strictOptions()
  .version(false)
  .parse();

const cases = findCases(String(options._[0] ?? writeRegistryCases()), options.cases);
const isChosen = ({ name }: { name: string }): boolean => options.runs?.includes(name) ?? true;
const results: Result[] = [];

function record(benchCase: Case, run: { name: string; family: string }, measures: Measures): void {
  results.push({ case: benchCase.name, run: run.name, family: run.family, ...measures });
  const rank = (result: Result): number =>
    cases.findIndex(({ name }) => name === result.case) * RUNS.length +
    RUNS.findIndex(({ name }) => name === result.run);
  results.sort((a, b) => rank(a) - rank(b));
  writeReport();
}

/** The report is rewritten after each run, so that an interrupted benchmark still leaves one. */
function writeReport(): void {
  mkdirSync(options.output, { recursive: true });
  writeFileSync(
    join(options.output, "results.json"),
    JSON.stringify({ machine: MACHINE, results }),
  );
  writeFileSync(join(options.output, "results.md"), markdownReport(results, options));
}

for (const benchCase of cases) {
  for (const run of LOOM_RUNS.filter(isChosen)) {
    console.error(`${benchCase.name}: ${run.name}`);
    record(benchCase, run, await measureLoom(run, benchCase, options));
  }
}

const quickestFirst = cases
  .flatMap((benchCase) => PEER_RUNS.map((run) => ({ benchCase, run })))
  .sort((a, b) => cellCount(a.benchCase) * a.run.expense - cellCount(b.benchCase) * b.run.expense);
for (const { benchCase, run } of quickestFirst) {
  if (options.cachedPeers) {
    const cached = cachedPeer(run, benchCase);
    if (cached) record(benchCase, run, cached);
  } else if (isChosen(run)) {
    console.error(`${benchCase.name}: ${run.name}`);
    record(benchCase, run, measurePeer(run, benchCase));
  }
}

for (const benchCase of options.queries ? cases : []) {
  const [best] = results
    .filter((result) => result.case === benchCase.name && result.family.startsWith("lace"))
    .sort((a, b) => (b.logp ?? NaN) - (a.logp ?? NaN));
  if (!best?.queries) continue;
  console.error(`${benchCase.name}: queries at the size of ${best.run}`);
  best.loomAtSameSize = await timeAtSize(best.queries.size, benchCase);
  writeReport();
}

if (results.length === 0) throw new Error("The cache holds no peer's result for these cases.");
writeFileSync(join(options.output, "accuracy.svg"), accuracyChart(results));
console.log(`${MACHINE}\n\n${markdownReport(results, options)}`);
console.error(`Wrote results.md, results.json and accuracy.svg in ${options.output}`);
