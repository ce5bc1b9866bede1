import type { CommandGroup } from "../command.js";
import { questionGroups } from "../questions/commands.js";
import { asking } from "./asking.js";
import { changing } from "./changing.js";
import { distributing } from "./distributing.js";
import { fitting } from "./fitting.js";
import { inspecting } from "./inspecting.js";
import { steps } from "./steps.js";
import { viewing } from "./viewing.js";

/** Every command, in the order of `loom --help`. */
export const COMMAND_GROUPS: readonly CommandGroup[] = [
  fitting,
  ...questionGroups,
  asking,
  viewing,
  changing,
  inspecting,
  distributing,
  steps,
];
