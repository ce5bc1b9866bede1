import type { CommandModule, PositionalOptions } from "yargs";
import { type Declaration, hyphenated, optionsOf } from "../../preql/declaration.js";
import { type QuestionName, QUESTIONS } from "../../preql/questions.js";
import { READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { flagOf, readsFiles, usageOf } from "./flags.js";
import { FAIL_FLAG, LOG_FLAG, OUTPUT_FLAGS } from "./output-flags.js";

function commandOf(name: QuestionName, question: Declaration): CommandModule {
  return defineCommand({
    command: usageOf(name, question),
    describe: question.summary,
    builder(yargs) {
      yargs.positional("name", { type: "string", describe: "The dataset, or a .loom file" });
      for (const [key, option] of Object.entries(optionsOf(question))) {
        const flag = flagOf(option);
        if (question.positionals.includes(key))
          yargs.positional(hyphenated(key), flag as PositionalOptions);
        else yargs.option(hyphenated(key), { ...flag, group: "Options:" });
      }
      yargs.option("consensus", {
        type: "boolean",
        group: "Options:",
        describe: "Ask the consensus alone",
      });
      const outputFlags = {
        ...OUTPUT_FLAGS,
        ...(question.alarms && FAIL_FLAG),
        ...(name === "repair" && LOG_FLAG),
      };
      yargs.options(outputFlags).group(Object.keys(outputFlags), "Output:");
      if (readsFiles(question))
        yargs.options(READ_FLAGS).group(Object.keys(READ_FLAGS), "Reading rows:");
      for (const [command, purpose] of question.examples) yargs.example(command, purpose);
      return yargs.epilogue(`${question.description}\n`);
    },
    async handler(args) {
      const { runQuestion } = await import("./run.js");
      await runQuestion(name, args);
    },
  });
}

/** A command for each declared question. */
export const QUESTION_COMMANDS = Object.fromEntries(
  Object.entries(QUESTIONS).map(([name, question]) => [
    name,
    commandOf(name as QuestionName, question),
  ]),
) as Record<QuestionName, CommandModule>;
