import type { CommandGroup } from "../command.js";
import { plot, report } from "../commands/plot.js";
import { serve } from "../commands/serve.js";

export const viewing: CommandGroup = {
  title: "See the model",
  commands: [serve, report, plot],
};
