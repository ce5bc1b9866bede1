import type { CommandGroup } from "../command.js";

export const viewing: CommandGroup = {
  title: "See the model",
  commands: [],
};
