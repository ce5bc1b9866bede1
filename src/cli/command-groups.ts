import type { CommandGroup } from "./command.js";
import { boost } from "./commands/boost.js";
import { cat } from "./commands/cat.js";
import { consensus } from "./commands/consensus.js";
import { copy } from "./commands/copy.js";
import { crossvalidate } from "./commands/crossvalidate.js";
import { merge, worker } from "./commands/distribute.js";
import { edit } from "./commands/edit.js";
import { example } from "./commands/example.js";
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
import { questionGroups } from "./questions/commands.js";

/** Every command, in the order of `loom --help`. */
export const COMMAND_GROUPS: readonly CommandGroup[] = [
  {
    title: "Fit a model",
    commands: [run, example, schema, transform, ingest, infer, boost, split, crossvalidate],
  },
  ...questionGroups,
  {
    title: "See the model",
    commands: [serve, report, plot],
  },
  {
    title: "Change a model",
    commands: [edit, stream, consensus, copy],
  },
  {
    title: "Look into the store",
    commands: [list, cat, watch],
  },
  {
    title: "Use several machines",
    commands: [inferOne, worker, merge],
  },
  {
    title: "Low-level steps",
    commands: [tare, sparsify, shuffle, exportRows, generate, posteriorEnum, query],
    brief: true,
  },
];
