import type { CommandGroup } from "../command.js";
import { crossvalidate } from "../commands/crossvalidate.js";
import { example } from "../commands/example.js";
import { infer } from "../commands/infer.js";
import { run } from "../commands/run.js";
import { schema } from "../commands/schema.js";
import { split } from "../commands/split.js";
import { ingest } from "../commands/ingest.js";
import { transform } from "../commands/transform.js";

export const fitting: CommandGroup = {
  title: "Fit a model",
  commands: [run, example, schema, transform, ingest, infer, split, crossvalidate],
};
