import type { CommandGroup } from "../command.js";
import { split } from "../commands/split.js";
import { ingest } from "../commands/ingest.js";
import { transform } from "../commands/transform.js";

export const fitting: CommandGroup = {
  title: "Fit a model",
  commands: [transform, ingest, split],
};
