import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { INGEST } from "../../src/store/paths.js";
import { addCosts, type Cost } from "../result.js";
import type { Fit, Lab, Planted } from "./lab.js";

export interface Figure {
  what: string;
  value: number;
  unit: string;
  /** Of the full size. */
  target?: { most: number } | { least: number };
  note?: string;
}

/** `scaled` shrinks a full size by the factor that was asked for. */
type Measure = (lab: Lab, scaled: (count: number) => number) => Figure[];

const MILLION = 1_000_000;
const TIMINGS = 9;
/** What "about ten times" and "does not grow" are taken to allow. */
const TENFOLD = { most: 12 };
const FLAT = { most: 1.25 };

const megabytes = ({ peakBytes }: Cost): number => peakBytes / 1e6;
const cpu = ({ cpuSeconds }: Cost): string => `${cpuSeconds.toFixed(1)} CPU s`;

function fitFigures(lab: Lab, table: Planted, fit: Fit, how: string): Figure[] {
  const { planted, found, agreement } = lab.recovery(table, fit);
  const cost = addCosts(table.transform, fit.infer);
  const subject = `${table.label}, ${how}`;
  const note = `transform ${cpu(table.transform)}, infer ${cpu(fit.infer)}`;
  return [
    { what: `${subject}: CSV to sample`, value: cost.wallSeconds, unit: "s", note },
    { what: `${subject}: peak memory of infer`, value: megabytes(fit.infer), unit: "MB" },
    {
      what: `${subject}: agreement with the planted kinds`,
      value: agreement,
      unit: "adjusted Rand",
      note: `${found} found, ${planted} planted`,
    },
  ];
}

function tenfold(lab: Lab, small: Planted, large: Planted): Figure[] {
  const steps: [string, Cost, Cost][] = [
    ["transform", small.transform, large.transform],
    ["infer", lab.fit(small).infer, lab.fit(large).infer],
  ];
  return steps.map(([step, before, after]) => ({
    what: `${small.label} to ${large.label}: CPU time of ${step}`,
    value: after.cpuSeconds / before.cpuSeconds,
    unit: "×",
    target: TENFOLD,
    note: `${cpu(before)}, then ${cpu(after)}`,
  }));
}

function medianOf(run: () => Cost): Cost {
  const costs = Array.from({ length: TIMINGS }, run);
  return costs.sort((a, b) => a.wallSeconds - b.wallSeconds)[TIMINGS >> 1];
}

const large: Measure = (lab, scaled) => {
  const table = lab.table(scaled(MILLION), 100);
  const [time, memory, kinds] = fitFigures(lab, table, lab.fit(table), "one sample");
  return [
    { ...time, target: { most: 300 } },
    { ...memory, target: { most: 2000 } },
    { ...kinds, target: { least: 1 } },
  ];
};

const flat: Measure = (lab, scaled) => {
  const tables = [lab.table(scaled(MILLION / 10), 100), lab.table(scaled(MILLION), 100)];
  const ingests = tables.map(({ name }) => {
    // Transform ingests as it goes, so ingest has work of its own only when a file is lost.
    const copy = lab.copy(name, "ingest");
    rmSync(join(lab.store, copy, INGEST.rows));
    return lab.run(["ingest", copy]);
  });
  const steps = { transform: tables.map(({ transform }) => transform), ingest: ingests };
  return Object.entries(steps).map(([step, [before, after]]) => ({
    what: `${tables[0].label} to ${tables[1].label}: peak memory of ${step}`,
    value: after.peakBytes / before.peakBytes,
    unit: "×",
    target: FLAT,
    note: `${megabytes(before).toFixed(0)} MB, then ${megabytes(after).toFixed(0)} MB`,
  }));
};

const rows: Measure = (lab, scaled) =>
  tenfold(lab, lab.table(scaled(MILLION / 10), 100), lab.table(scaled(MILLION), 100));

const columns: Measure = (lab, scaled) =>
  tenfold(lab, lab.table(scaled(MILLION / 10), 10), lab.table(scaled(MILLION / 10), 100));

const wide: Measure = (lab, scaled) => {
  const table = lab.table(1000, scaled(5000));
  return [
    ...fitFigures(lab, table, lab.fit(table), "one sample"),
    ...tenfold(lab, lab.table(1000, scaled(500)), table),
  ];
};

const beyondMemory: Measure = (lab, scaled) => {
  const table = lab.table(scaled(MILLION), 20);
  const bytes = scaled(20 * MILLION);
  const config = join(table.folder, "config.json");
  writeFileSync(config, JSON.stringify({ target_mem_bytes: bytes }));
  const fit = lab.fit(table, ["--samples", "1", "--config", config]);
  return fitFigures(lab, table, fit, `target_mem_bytes of ${bytes / 1e6} MB`);
};

const singlePass: Measure = (lab, scaled) => {
  const table = lab.table(scaled(MILLION), 20);
  const { name, infer } = lab.fit(table, ["--samples", "1", "--passes", "0"]);
  const csv = join(table.folder, "rows.csv");
  const messages = ["--input-format", "pbs", "--format", "pbs"];
  const costs = {
    "`infer --passes 0`": infer,
    "`stream`, CSV": lab.run(["stream", name], csv),
    "`stream`, .pbs": lab.run(["stream", name, ...messages], join(lab.store, name, INGEST.rows)),
    "`stream --schema`, CSV": lab.run(
      ["stream", "--schema", join(table.folder, "schema.csv")],
      csv,
    ),
  };
  return Object.entries(costs).map(([how, cost]) => ({
    what: `${table.label}: ${how}`,
    value: table.rowCount / cost.wallSeconds,
    unit: "rows/s",
    target: { least: 100_000 },
    note: `${cpu(cost)}, ${megabytes(cost).toFixed(0)} MB`,
  }));
};

const threads: Measure = (lab, scaled) => {
  const table = lab.table(scaled(20_000), 20);
  const [one, two] = ["1", "2"].map((count) => lab.fit(table, ["--threads", count]).infer);
  return [
    {
      what: `${table.label}: two threads against one`,
      value: one.wallSeconds / two.wallSeconds,
      unit: "×",
      target: { least: 1.8 },
      note: `${one.wallSeconds.toFixed(1)} s, then ${two.wallSeconds.toFixed(1)} s`,
    },
  ];
};

const append: Measure = (lab, scaled) => {
  const table = lab.table(scaled(20_000), 20);
  const { name, infer } = lab.fit(table, ["--threads", "2"]);
  const [header, ...lines] = readFileSync(join(table.folder, "rows.csv"), "utf8").split("\n", 101);
  const more = join(table.folder, "more.csv");
  // Each line begins with its id, which must be a new one.
  writeFileSync(more, [header, ...lines.filter(Boolean).map((line) => `new${line}`)].join("\n"));
  const edit = lab.run(["edit", lab.copy(name, "edit"), "--append-rows", more]);
  const refit = addCosts(table.transform, infer);
  return [
    {
      what: `${table.label}: CPU time of appending 100 rows`,
      value: (100 * edit.cpuSeconds) / refit.cpuSeconds,
      unit: "% of a refit",
      target: { most: 10 },
      note: `${cpu(edit)} against ${cpu(refit)}`,
    },
  ];
};

const startUp: Measure = (lab) => {
  const table = lab.table(1000, 20);
  const { name } = lab.fit(table, []);
  const [, target] = readFileSync(join(table.folder, "rows.csv"), "utf8").split(",", 2);
  const commands: [string, string[], number][] = [
    ["`loom --help`", ["--help"], 150],
    [`${table.label}: \`loom predict --target\``, ["predict", name, "--target", target], 500],
  ];
  return commands.map(([what, args, most]) => {
    const { wallSeconds, cpuSeconds } = medianOf(() => lab.run(args));
    const note = `median of ${TIMINGS}; ${(1000 * cpuSeconds).toFixed(0)} CPU ms`;
    return { what, value: 1000 * wallSeconds, unit: "ms", target: { most }, note };
  });
};

/** The quickest come first. */
export const MEASURES = {
  "start-up": startUp,
  threads,
  append,
  "single-pass": singlePass,
  "beyond-memory": beyondMemory,
  wide,
  columns,
  large,
  rows,
  flat,
};
