import type { Options } from "yargs";
import { type PlotName, plotOf, PLOTS } from "../../plot/declarations.js";
import { hyphenated, optionsOf } from "../../preql/declaration.js";
import { defineCommand } from "../command.js";
import { DATASET } from "../options/positionals.js";
import { flagOf } from "../questions/flags.js";

const NAMES = Object.keys(PLOTS) as PlotName[];

/** The flags of all plots together, each saying which plots take it. */
function plotFlags(): Record<string, Options> {
  const flags: Record<string, Options> = {};
  for (const name of NAMES) {
    const plot = plotOf(name);
    for (const [key, option] of Object.entries(optionsOf(plot))) {
      if (plot.positionals.includes(key)) continue;
      const users = NAMES.filter((each) => key in optionsOf(plotOf(each)));
      const scope = users.length < NAMES.length ? `For ${users.join(", ")}: ` : "";
      const flag = flagOf({ ...option, required: false });
      flags[hyphenated(key)] ??= { ...flag, describe: scope + flag.describe };
    }
  }
  return flags;
}

function plotList(): string {
  const lines = NAMES.map((name) => {
    const { positionals, summary } = plotOf(name);
    return `  ${[name, ...positionals]
      .join(" ")
      .replace(/ \w+/, (word) => word.toUpperCase())
      .padEnd(20)} ${summary}`;
  });
  return `Plots:\n${lines.join("\n")}\n`;
}

export const plot = defineCommand({
  command: "plot <plot> <name> [subjects..]",
  describe: "Draw a heat map, a distribution or a diagnostic as SVG",
  builder: (yargs) =>
    yargs
      .positional("plot", {
        type: "string",
        choices: NAMES,
        demandOption: true,
        describe: "Which plot",
      })
      .positional("name", DATASET)
      .positional("subjects", {
        type: "string",
        array: true,
        describe: "Its columns or ids",
      })
      .option("output", {
        alias: "o",
        type: "string",
        describe: "The file; by default stdout, or NAME-PLOT.svg on a terminal",
      })
      .options(plotFlags() as Record<never, Options>)
      .epilogue(plotList())
      .example("loom plot relate penguins -o relate.svg", "What goes with what")
      .example(
        "loom plot distribution penguins body_mass_g --given sex=male -o mass.svg",
        "A prediction",
      ),
  async handler(args) {
    const { writePlot } = await import("../viewing.js");
    await writePlot(args.plot as PlotName, args, Object.keys(plotFlags()));
  },
});

export const report = defineCommand({
  command: "report <name>",
  describe: "Write one self-contained HTML page about a dataset",
  builder: (yargs) =>
    yargs
      .positional("name", DATASET)
      .option("output", {
        alias: "o",
        type: "string",
        describe: "The file; by default stdout, or NAME.html on a terminal",
      })
      .example("loom report penguins -o penguins.html", "A page to send to a colleague"),
  async handler(args) {
    const { writeReport } = await import("../viewing.js");
    await writeReport(args);
  },
});
