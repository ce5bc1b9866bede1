import type { CommandGroup } from "../command.js";

export const fitting: CommandGroup = {
  title: "Fit a model",
  commands: [],
};
