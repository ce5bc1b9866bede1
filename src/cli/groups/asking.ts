import type { CommandGroup } from "../command.js";

export const asking: CommandGroup = {
  title: "Ask questions",
  commands: [],
};
