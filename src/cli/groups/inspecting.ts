import type { CommandGroup } from "../command.js";

export const inspecting: CommandGroup = {
  title: "Look into the store",
  commands: [],
};
