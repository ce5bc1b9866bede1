// The boosted trees beside LightGBM, on one thread at equal rounds and leaves. Binning is timed too.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { binInput } from "../src/boost/trees/binning.js";
import { trainTrees } from "../src/boost/trees/train.js";
import { addScores, classProbabilities, outputCountOf, TreeRow } from "../src/boost/trees/trees.js";
import { mean, upTo } from "../src/common/numbers.js";
import { Random } from "../src/model/random.js";
import { CACHE } from "./cache.js";
import { release, runPython } from "./peers/python.js";

const SHARED = { rounds: 100, leaves: 31, rate: 0.1, leastLeaf: 5, penalty: 1 };
const [TEST_ROWS, TRIES] = [5000, 3];

/** `levels` of the inputs are categories of 20 levels. A regression has no classes. */
const TABLES = [
  { rows: 1000, width: 10, levels: 0, classes: 0 },
  { rows: 10_000, width: 10, levels: 0, classes: 0 },
  { rows: 10_000, width: 15, levels: 7, classes: 2 },
  { rows: 10_000, width: 100, levels: 0, classes: 2 },
  { rows: 10_000, width: 15, levels: 3, classes: 8 },
  { rows: 100_000, width: 20, levels: 4, classes: 0 },
];
type Table = (typeof TABLES)[number];

interface Timed {
  seconds: number;
  /** By test row and then by output. */
  scores: ArrayLike<number>[];
}

/** The inputs, of which one cell in twenty is a gap, and last the response: Friedman's function and an effect of each category. */
function columnsOf({ rows, width, levels, classes }: Table): Float64Array[] {
  const random = new Random(1);
  const effects = upTo(20).map(() => random.normal());
  const columns = upTo(width + 1).map(() => new Float64Array(rows + TEST_ROWS));
  for (let row = 0; row < rows + TEST_ROWS; row++) {
    const x = upTo(width).map((at) => (at < width - levels ? random.uniform() : random.below(20)));
    let y = 10 * Math.sin(Math.PI * x[0] * x[1]) + 20 * (x[2] - 0.5) ** 2 + 10 * x[3] + 5 * x[4];
    for (const level of x.slice(width - levels)) y += effects[level];
    y += random.normal();
    x.forEach((value, at) => (columns[at][row] = random.uniform() < 0.05 ? NaN : value));
    columns[width][row] = classes
      ? Math.min(Math.max(Math.floor((classes * (y - 4)) / 21), 0), classes - 1)
      : y;
  }
  return columns;
}

function timeOurs({ rows, width, levels, classes }: Table, columns: Float64Array[]): Timed {
  const settings = {
    ...SHARED,
    rowShare: 1,
    inputShare: 1,
    levelPenalty: 10,
    randomCuts: false,
    linear: false,
  };
  const tries = upTo(TRIES).map(() => {
    const start = process.cpuUsage();
    const inputs = upTo(width).map((at) =>
      binInput(columns[at].subarray(0, rows), at < width - levels ? "number" : "levels"),
    );
    const lesson = {
      inputs,
      rows: Int32Array.from(upTo(rows)),
      responses: columns[width].subarray(0, rows),
      classCount: classes,
      weights: new Float64Array(rows).fill(1),
    };
    const [model] = trainTrees(lesson, settings, new Random(1)).models;
    const { user, system } = process.cpuUsage(start);
    return {
      model,
      binnings: inputs.map(({ binning }) => binning),
      seconds: (user + system) / 1e6,
    };
  });
  const [{ model, binnings }] = tries;
  const scores = upTo(TEST_ROWS).map((row) => {
    const own = new Float64Array(outputCountOf(classes));
    addScores(
      model,
      new TreeRow(
        binnings,
        columns.map((column) => column[rows + row]),
      ),
      own,
    );
    return own;
  });
  return { seconds: Math.min(...tries.map(({ seconds }) => seconds)), scores };
}

function timeLightgbm(table: Table, columns: Float64Array[]): Timed {
  const folder = join(CACHE, "trees");
  mkdirSync(folder, { recursive: true });
  const levels = upTo(table.width).slice(table.width - table.levels);
  writeFileSync(
    join(folder, "task.json"),
    JSON.stringify({ ...SHARED, ...table, levels, tries: TRIES }),
  );
  writeFileSync(
    join(folder, "columns.bin"),
    Buffer.concat(columns.map(({ buffer }) => Buffer.from(buffer))),
  );
  runPython("run_lightgbm.py", [folder]);
  return JSON.parse(readFileSync(join(folder, "result.json"), "utf8"));
}

/** The root mean square error, or the log loss. */
function lossOf({ classes }: Table, truths: Float64Array, { scores }: Timed): number {
  if (classes === 0) return Math.sqrt(mean(scores.map((own, row) => (own[0] - truths[row]) ** 2)));
  return mean(scores.map((own, row) => -Math.log(classProbabilities(own)[truths[row]])));
}

console.log(`${SHARED.rounds} rounds of ${SHARED.leaves} leaves, loom / ${release("lightgbm")}\n`);
console.log(
  "| rows × inputs | response | CPU s | ratio | test loss |\n| --: | --- | --: | --: | --: |",
);
for (const table of TABLES) {
  const columns = columnsOf(table);
  const both = [timeOurs(table, columns), timeLightgbm(table, columns)];
  const truths = columns[table.width].subarray(table.rows);
  const cells = [
    `${table.rows.toLocaleString("en")} × ${table.width}`,
    table.classes ? `${table.classes} classes` : "a number",
    both.map(({ seconds }) => seconds.toFixed(2)).join(" / "),
    (both[0].seconds / both[1].seconds).toFixed(2),
    both.map((each) => lossOf(table, truths, each).toFixed(3)).join(" / "),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}
