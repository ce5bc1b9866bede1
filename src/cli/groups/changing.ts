import type { CommandGroup } from "../command.js";

export const changing: CommandGroup = {
  title: "Change a model",
  commands: [],
};
