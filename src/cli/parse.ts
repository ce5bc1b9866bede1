import yargs, { type Arguments, type Argv, type CommandModule } from "yargs";
import { didYouMean } from "../common/nearest.js";
import { nameOf } from "./command.js";
import { UsageError } from "./failure.js";

/** yargs drops "-" (stdin) and takes words after "--" for extras, so they cross it under this mark. */
const LITERAL = "\0";

/** What yargs knows of the running command. Its published types leave these methods out. */
interface Declared {
  getOptions(): { key: Record<string, boolean> } & Record<"array" | "number" | "string", string[]>;
}

function markLiterals(words: string[]): string[] {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  return [
    ...words.slice(0, end).map((word) => (word === "-" ? LITERAL + word : word)),
    ...words.slice(end + 1).map((word) => LITERAL + word),
  ];
}

function unmark(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unmark);
  return typeof value === "string" && value.startsWith(LITERAL) ? value.slice(1) : value;
}

const asFlag = (key: string): string => (key.length > 1 ? `--${key}` : `-${key}`);

/** The slips that yargs lets through: a flag without its value, a repeated flag, a bad number. */
function findFault(args: Arguments, words: string[], parser: Declared): string | undefined {
  const { key: keys, array, number, string } = parser.getOptions();
  for (const key of [...number, ...string]) {
    const isBare = (word: string, at: number): boolean =>
      word === asFlag(key) && (words[at + 1] ?? "--").startsWith("--");
    if (words.some(isBare)) return `${asFlag(key)} needs a value.`;
  }
  for (const key of Object.keys(keys)) {
    const value = args[key];
    if (Array.isArray(value) && !array.includes(key)) return `Give ${asFlag(key)} only once.`;
    if (number.includes(key) && [value].flat().some(Number.isNaN)) {
      return `${asFlag(key)} takes a number.`;
    }
  }
  return undefined;
}

function explain(message: string, words: string[], parser: Declared): string {
  const unknown = /^Unknown arguments?: (.*)/.exec(message)?.[1].split(", ") ?? [];
  const typed = words.map((word) => word.split("=")[0]);
  const flag = unknown.map(asFlag).find((candidate) => typed.includes(candidate));
  if (!flag) {
    // yargs quotes stray words, and one may be a URL with a password.
    return message
      .replaceAll(LITERAL, "")
      .replace(/:\/\/.*@/s, "://…@")
      .replace(/\.?$/, ".");
  }
  return `There is no flag ${flag}.${didYouMean(flag, Object.keys(parser.getOptions().key).map(asFlag))}`;
}

/** yargs folds examples into a narrow column, from which they cannot be pasted. */
function withPastableExamples(command: CommandModule): CommandModule {
  return {
    ...command,
    builder(parser) {
      const examples: string[] = [];
      parser.example = ((line: string, purpose: string) => {
        examples.push(`  # ${purpose}\n  ${line}`);
        return parser;
      }) as Argv["example"];
      const built = (command.builder as (parser: Argv) => Argv)(parser);
      return examples.length > 0 ? built.epilogue(`Examples:\n${examples.join("\n")}`) : built;
    },
  };
}

/** Parses the words that follow a command's name, and runs it or shows its help. */
export async function parseAndRun(command: CommandModule, words: string[]): Promise<void> {
  const name = nameOf(command);
  const marked = markLiterals(words);
  const refuse = (fault: string): never => {
    throw new UsageError(`${fault} See \`loom ${name} --help\`.`);
  };
  const parser = yargs([name, ...marked]) as Argv & Declared;
  parser
    .scriptName("loom")
    .locale("en")
    .parserConfiguration({
      "dot-notation": false,
      "greedy-arrays": false,
      "parse-numbers": false,
      "parse-positional-numbers": false,
    })
    .command(withPastableExamples(command))
    .version(false)
    // Left on, yargs would take a last word "help" for a request, and a column may be named so.
    .help(false)
    .strict()
    .exitProcess(false)
    .wrap(Math.min(process.stdout.columns || 100, 100))
    .middleware((args) => {
      for (const key of Object.keys(args)) args[key] = unmark(args[key]);
      const fault = findFault(args, marked, parser);
      if (fault) refuse(fault);
    }, true)
    .fail((message, error) => {
      if (!message) throw error;
      const tooFew = message.startsWith("Not enough non-option");
      refuse(tooFew ? `Usage: loom ${command.command}.` : explain(message, words, parser));
    });
  if (marked.includes("--help") || marked.includes("-h")) {
    await parser.help().parseAsync([name, "--help"]);
  } else {
    await parser.parseAsync();
  }
}
