import type { CommandGroup } from "../command.js";

export const distributing: CommandGroup = {
  title: "Use several machines",
  commands: [],
};
