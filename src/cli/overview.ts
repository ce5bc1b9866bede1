import { type CommandGroup, nameOf } from "./command.js";

const OPENING = `Loom learns a table once, and then does five jobs with it.

Usage: loom COMMAND [arguments]

  loom run sales.csv       fit your table, as the dataset "sales"
  loom report sales        then give its name to any command below
  loom example penguins    or begin with a bundled table`;

const CLOSING = `\`loom COMMAND --help\` gives a command's flags and an example.
Datasets are kept in $LOOM_STORE, or else in ./data.`;

/** Names with commas between them, in lines that fit a narrow terminal. */
const listed = (names: string[]): string[] => names.join(", ").match(/\S.{0,75}(?= |$)/g) ?? [];

/** The text of `loom --help`. */
export function overview(groups: readonly CommandGroup[]): string {
  const width = Math.max(
    ...groups.flatMap(({ commands, brief }) =>
      brief ? [] : commands.map((c) => nameOf(c).length),
    ),
  );
  const sections = groups
    .filter(({ commands }) => commands.length > 0)
    .map(({ title, commands, brief }) => {
      const lines = brief
        ? listed(commands.map(nameOf))
        : commands.map((command) => `${nameOf(command).padEnd(width)}  ${command.describe}`);
      return [`${title}:`, ...lines].join("\n  ");
    });
  return `${[OPENING, ...sections, CLOSING].join("\n\n")}\n`;
}
