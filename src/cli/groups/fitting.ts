import type { CommandGroup } from "../command.js";
import { split } from "../commands/split.js";

export const fitting: CommandGroup = {
  title: "Fit a model",
  commands: [split],
};
