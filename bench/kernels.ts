// The cost of the sampler's scoring kernels, and their share of a chain's time.
import { Session } from "node:inspector/promises";
import { join } from "node:path";
import type { Feature, FeatureTag } from "../src/model/feature.js";
import { Random } from "../src/model/random.js";
import { mixedFeatures } from "../src/runner/steps/generate/plant.js";
import { Chain } from "../src/sampler/chain.js";
import { defaultEffort } from "../src/sampler/defaults.js";
import { firstComponents, surveyFeatures, typicalProcess } from "../src/sampler/first-priors.js";
import { Observations } from "../src/sampler/observations.js";
import { firstWarps } from "../src/sampler/start/first-warps.js";
import { ChainState } from "../src/sampler/state.js";
import { loadRows } from "../src/tasks/ingest/load-rows.js";
import { generateTable } from "../test/runner/steps/generate/planted.js";
import { findCases, partFile } from "./case.js";

const [FEATURES, GROUPS, ROWS] = [20, 64, 2000];

/** Milliseconds to score every row in the kind that is loaded, at the best of many tries. */
function scoringTime({ workspace }: ChainState): number {
  const tries = Array.from({ length: 200 }, () => {
    const start = performance.now();
    for (let row = 0; row < ROWS; row++) workspace.scores(row);
    return performance.now() - start;
  });
  return Math.min(...tries);
}

/** Nanoseconds to score one cell in one group, beyond what a row without cells takes. */
function cellCost(model: FeatureTag, drawn: boolean, block?: string): number {
  const features: Feature[] = mixedFeatures(FEATURES, [model]).map((feature) => ({
    ...feature,
    block,
  }));
  const { table } = generateTable(features, { rowCount: ROWS, kinds: 1, seed: 1 });
  const state = new ChainState({ features }, new Observations(table, undefined), new Random(1));
  firstWarps(state, surveyFeatures(state), !block);
  const kind = state.newKind(typicalProcess(state.groupPriors), firstComponents(state));
  state.rows = state.window(0, ROWS);
  // Collapsed, one slot stands for a new group.
  kind.groupIds.set(state.rows.map((row) => row % (drawn ? GROUPS : GROUPS - 1)));
  state.retally(kind);
  const [full, empty] = [kind.components, []].map((components) => {
    if (drawn) state.workspace.loadDrawn(components, kind.groupSizes.map(Math.log));
    else state.workspace.load({ ...kind, components });
    return scoringTime(state);
  });
  return (1e6 * (full - empty)) / (ROWS * FEATURES * GROUPS);
}

/** The share of a default chain's profile, after one to warm up, that lies in WebAssembly. */
async function kernelShare(folder: string): Promise<number> {
  const rows = await loadRows({
    rows: partFile(folder, "train"),
    schema: join(folder, "schema.csv"),
  });
  const problem = { features: rows.features, table: rows.table() };
  const { work } = defaultEffort(rows.features, rows.rowCount);
  const run = (sampleIndex: number): void => {
    const chain = Chain.start(problem, { seed: 1, sampleIndex, budget: { work } });
    while (!chain.finished) chain.step();
  };
  run(0);
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.start");
  run(1);
  const { profile } = await session.post("Profiler.stop");
  session.disconnect();
  const hits = (nodes: typeof profile.nodes): number =>
    nodes.reduce((sum, node) => sum + (node.hitCount ?? 0), 0);
  return (
    hits(profile.nodes.filter(({ callFrame }) => callFrame.url.startsWith("wasm:"))) /
    hits(profile.nodes)
  );
}

console.log(`Nanoseconds a cell and group, with ${FEATURES} features and ${GROUPS} groups\n`);
console.log("| model | collapsed | parameters drawn |\n| --- | --: | --: |");
for (const [name, model, block] of [
  ["dd", "dd"],
  ["nich", "nich"],
  ["gp", "gp"],
  ["niw", "nich", "all"],
] as const) {
  const costs = [false, true].map((drawn) => cellCost(model, drawn, block).toFixed(3));
  console.log(`| ${name} | ${costs.join(" | ")} |`);
}
const [folder, ...names] = process.argv.slice(2);
for (const { name, folder: own } of folder
  ? findCases(folder, names.length > 0 ? names : undefined)
  : []) {
  console.log(
    `\n${name}: ${(100 * (await kernelShare(own))).toFixed(0)}% of a chain's time is in the kernels`,
  );
}
