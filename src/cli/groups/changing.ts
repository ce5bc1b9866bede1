import type { CommandGroup } from "../command.js";
import { edit } from "../commands/edit.js";

export const changing: CommandGroup = {
  title: "Change a model",
  commands: [edit],
};
