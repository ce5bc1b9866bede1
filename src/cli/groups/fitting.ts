import type { CommandGroup } from "../command.js";
import { schema } from "../commands/schema.js";
import { split } from "../commands/split.js";
import { ingest } from "../commands/ingest.js";
import { transform } from "../commands/transform.js";

export const fitting: CommandGroup = {
  title: "Fit a model",
  commands: [schema, transform, ingest, split],
};
