import type { CommandGroup } from "../command.js";
import { cat } from "../commands/cat.js";

export const inspecting: CommandGroup = {
  title: "Look into the store",
  commands: [cat],
};
