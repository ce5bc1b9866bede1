import type { CommandGroup } from "../command.js";
import { serve } from "../commands/serve.js";

export const viewing: CommandGroup = {
  title: "See the model",
  commands: [serve],
};
