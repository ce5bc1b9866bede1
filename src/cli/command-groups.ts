import type { CommandGroup } from "./command.js";
import { app } from "./commands/app.js";
import { boost } from "./commands/boost.js";
import { cat } from "./commands/cat.js";
import { consensus } from "./commands/consensus.js";
import { copy } from "./commands/copy.js";
import { crossvalidate } from "./commands/crossvalidate.js";
import { merge, worker } from "./commands/distribute.js";
import { edit } from "./commands/edit.js";
import { example } from "./commands/example.js";
import { exportModel } from "./commands/export.js";
import { generate } from "./commands/generate.js";
import { infer, inferOne } from "./commands/infer.js";
import { ingest } from "./commands/ingest.js";
import { list } from "./commands/list.js";
import { plot, report } from "./commands/plot.js";
import { posteriorEnum } from "./commands/posterior-enum.js";
import { query } from "./commands/query.js";
import { exportRows, shuffle, sparsify, tare } from "./commands/row-steps.js";
import { run } from "./commands/run.js";
import { schema } from "./commands/schema.js";
import { serve } from "./commands/serve.js";
import { split } from "./commands/split.js";
import { stream } from "./commands/stream.js";
import { transform } from "./commands/transform.js";
import { watch } from "./commands/watch.js";
import { QUESTION_COMMANDS } from "./questions/commands.js";

const {
  summary,
  relate,
  impute,
  predict,
  explain,
  check,
  repair,
  outliers,
  drift,
  rules,
  synthesize,
  audit,
  ...specialist
} = QUESTION_COMMANDS;

/** Every command, in the order of `loom --help`: the five jobs, the fit, and then the rest by name alone. */
export const COMMAND_GROUPS: readonly CommandGroup[] = [
  { title: "Understand it", commands: [report, serve, app, summary, relate] },
  { title: "Fill its gaps", commands: [impute] },
  { title: "Predict a column", commands: [predict, explain, crossvalidate] },
  { title: "Find and mend its errors", commands: [check, repair, outliers, drift, rules] },
  { title: "Share rows like it", commands: [synthesize, audit] },
  { title: "Hand the model over", commands: [exportModel] },
  {
    title: "Fit it, at once or a stage at a time",
    commands: [run, example, schema, transform, ingest, infer, boost],
  },
  { title: "More questions", commands: [...Object.values(specialist), plot], brief: true },
  { title: "Change a model", commands: [edit, stream, consensus, copy], brief: true },
  { title: "Look into the store", commands: [list, cat, watch], brief: true },
  { title: "Use several machines", commands: [inferOne, worker, merge], brief: true },
  {
    title: "Low-level steps, and the protobuf query server",
    commands: [split, tare, sparsify, shuffle, exportRows, generate, posteriorEnum, query],
    brief: true,
  },
];
