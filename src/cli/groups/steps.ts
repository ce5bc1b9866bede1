import type { CommandGroup } from "../command.js";
import { generate } from "../commands/generate.js";
import { posteriorEnum } from "../commands/posterior-enum.js";
import { exportRows, shuffle, sparsify, tare } from "../commands/row-steps.js";

export const steps: CommandGroup = {
  title: "Low-level steps",
  commands: [tare, sparsify, shuffle, exportRows, generate, posteriorEnum],
  brief: true,
};
