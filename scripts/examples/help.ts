import type { Argv, CommandModule } from "yargs";

/** The example command lines of a command's `--help`, found by watching its builder. */
export function examplesOf({ builder }: CommandModule): string[] {
  const examples: string[] = [];
  const watcher: Argv = new Proxy({} as Argv, {
    get: (_, method) => (first: string | string[][]) => {
      if (method === "example")
        examples.push(...(Array.isArray(first) ? first.map(([line]) => line) : [first]));
      return watcher;
    },
  });
  if (typeof builder === "function") void builder(watcher);
  return examples;
}
