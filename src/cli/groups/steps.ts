import type { CommandGroup } from "../command.js";

export const steps: CommandGroup = {
  title: "Low-level steps",
  commands: [],
  brief: true,
};
