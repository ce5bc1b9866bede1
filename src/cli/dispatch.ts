import { packageVersion } from "../common/node/version.js";
import { guardingInputs } from "../store/ownership/named-files.js";
import { type CommandGroup, nameOf } from "./command.js";
import { UsageError } from "./failure.js";
import { fromOriginalStyle } from "./original-style.js";
import { overview } from "./overview.js";

/** Runs the command that the first word names. The overview is answered without loading yargs. */
export async function dispatch(groups: readonly CommandGroup[], words: string[]): Promise<void> {
  const [first = "help", ...rest] = fromOriginalStyle(words);
  if (first === "help" && rest.length > 0) return dispatch(groups, [rest[0], "--help"]);
  if (["help", "--help", "-h"].includes(first)) return void process.stdout.write(overview(groups));
  if (["--version", "-v"].includes(first))
    return void process.stdout.write(`${packageVersion()}\n`);

  const commands = groups.flatMap((group) => group.commands);
  const command = commands.find((candidate) => nameOf(candidate) === first);
  if (!command) {
    const { didYouMean } = await import("../common/nearest.js");
    const hint = first.startsWith("-")
      ? " Flags follow it."
      : didYouMean(first, commands.map(nameOf));
    const fault = first.startsWith("-")
      ? "The command comes first."
      : `There is no command "${first}".`;
    throw new UsageError(`${fault}${hint} \`loom --help\` lists the commands.`);
  }
  const { parseAndRun } = await import("./parse.js");
  return guardingInputs(() => parseAndRun(command, rest));
}
