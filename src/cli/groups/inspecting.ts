import type { CommandGroup } from "../command.js";
import { cat } from "../commands/cat.js";
import { watch } from "../commands/watch.js";
import { list } from "../commands/list.js";

export const inspecting: CommandGroup = {
  title: "Look into the store",
  commands: [list, cat, watch],
};
