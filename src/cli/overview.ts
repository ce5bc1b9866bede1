import { type CommandGroup, nameOf } from "./command.js";

const OPENING = `Loom learns the joint distribution of a table and answers questions about it.

Usage: loom COMMAND [arguments]

  loom run table.csv          fit a model of your table, named "table"
  loom surprisal table        list the cells that look wrong
  loom example penguins       or begin with a bundled table`;

const CLOSING = `\`loom COMMAND --help\` gives a command's flags and an example.
Datasets are kept in $LOOM_STORE, or else in ./data.`;

/** The text of `loom --help`. */
export function overview(groups: readonly CommandGroup[]): string {
  const width = Math.max(
    ...groups.flatMap(({ commands }) => commands.map((c) => nameOf(c).length)),
  );
  const sections = groups
    .filter(({ commands }) => commands.length > 0)
    .map(({ title, commands, brief }) => {
      const lines = brief
        ? [commands.map(nameOf).join(", ")]
        : commands.map((command) => `${nameOf(command).padEnd(width)}  ${command.describe}`);
      return [`${title}:`, ...lines].join("\n  ");
    });
  return `${[OPENING, ...sections, CLOSING].join("\n\n")}\n`;
}
