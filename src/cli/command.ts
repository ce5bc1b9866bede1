import type { ArgumentsCamelCase, Argv, CommandModule } from "yargs";

/** A titled part of `loom --help`. */
export interface CommandGroup {
  title: string;
  commands: readonly CommandModule[];
  /** Lists the names alone, on one line. */
  brief?: boolean;
}

interface CommandDefinition<Options> {
  /** The name and positional arguments, as in "infer <name>". */
  command: string;
  /** One short line for `loom --help`. */
  describe: string;
  /** Declares the arguments, and at least one `.example()` that runs. */
  builder(yargs: Argv): Argv<Options>;
  /** Every command's module loads at start-up, so this `await import()`s the task that it calls. */
  handler(args: ArgumentsCamelCase<Options>): Promise<void>;
}

/** Types a command's handler from its builder. */
export function defineCommand<Options>(definition: CommandDefinition<Options>): CommandModule {
  return definition as unknown as CommandModule;
}

export function nameOf({ command }: CommandModule): string {
  return String(command).split(" ")[0];
}
