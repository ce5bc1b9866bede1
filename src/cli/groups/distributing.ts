import type { CommandGroup } from "../command.js";
import { merge, worker } from "../commands/distribute.js";
import { inferOne } from "../commands/infer.js";

export const distributing: CommandGroup = {
  title: "Use several machines",
  commands: [inferOne, worker, merge],
};
