import type { CommandGroup } from "../command.js";
import { query } from "../commands/query.js";

export const asking: CommandGroup = {
  title: "Ask questions",
  commands: [query],
};
