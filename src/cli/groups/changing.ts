import type { CommandGroup } from "../command.js";
import { consensus } from "../commands/consensus.js";
import { copy } from "../commands/copy.js";
import { edit } from "../commands/edit.js";
import { stream } from "../commands/stream.js";

export const changing: CommandGroup = {
  title: "Change a model",
  commands: [edit, stream, consensus, copy],
};
