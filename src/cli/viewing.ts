import { extname } from "node:path";
import { log } from "../common/log.js";
import { reportAssets } from "../common/node/report-assets.js";
import { type PlotName, plotOf } from "../plot/declarations.js";
import { figureOf } from "../plot/figures/index.js";
import { svgOf } from "../plot/svg.js";
import { hyphenated, optionsOf } from "../preql/declaration.js";
import { Session } from "../preql/session.js";
import { openFit } from "../runner/stored/open-fit.js";
import { writePieces } from "../table/disk/write.js";
import { loadFiles } from "../tasks/ask-files.js";
import { UsageError } from "./failure.js";
import { inputOf } from "./questions/run.js";

interface Arguments extends Record<string, unknown> {
  name: string;
  output?: string;
  subjects?: string[];
}

const OTHER_FORMATS = /^\.(png|jpe?g|gif|webp|pdf)$/i;

/** Markup is of no use on a terminal, so there it goes to a file. */
async function write(
  make: () => Promise<string> | string,
  output: string | undefined,
  usualName: string,
): Promise<void> {
  if (OTHER_FORMATS.test(extname(output ?? "")))
    throw new UsageError(`Cannot write ${output}: name a file that ends in ${extname(usualName)}.`);
  const path = output ?? (process.stdout.isTTY ? usualName : "-");
  await writePieces([await make(), "\n"], { path, unasked: output === undefined });
  if (path !== "-" && !output) log.info(`Wrote ${path}.`);
}

/** The words after the dataset's name, as the plot's positional options. */
function subjectsOf(name: PlotName, words: string[]): Record<string, unknown> {
  if (words.length === 0) return {};
  const { positionals, options } = plotOf(name);
  const kind = options[positionals[0]]?.kind;
  const isList = kind === "columns" || kind === "ids";
  const stray = isList ? undefined : words[positionals.length];
  if (stray !== undefined)
    throw new UsageError(
      `The plot ${name} has no use for ${JSON.stringify(stray)}. See \`loom plot --help\`.`,
    );
  if (isList) return { [positionals[0]]: words };
  return Object.fromEntries(words.map((word, at) => [positionals[at], word]));
}

export async function writePlot(name: PlotName, args: Arguments, flags: string[]): Promise<void> {
  const options = optionsOf(plotOf(name));
  const own = Object.keys(options).map(hyphenated);
  const stray = flags.find((flag) => args[flag] !== undefined && !own.includes(flag));
  if (stray)
    throw new UsageError(`The plot ${name} takes no --${stray}. See \`loom plot --help\`.`);
  const session = new Session(await openFit(args.name));
  const input = inputOf(options, { ...args, ...subjectsOf(name, args.subjects ?? []) }, session);
  const make = async (): Promise<string> => {
    const files = await loadFiles(session, options, input, log.warn);
    const { figure, width } = figureOf(session, name, input, {}, files);
    return svgOf(figure, { width, standalone: true });
  };
  await write(make, args.output, `${session.fit.name}-${name}.svg`);
}

export async function writeReport(args: Arguments): Promise<void> {
  const session = new Session(await openFit(args.name));
  const { reportOf } = await import("../plot/report/report.js");
  await write(() => reportOf(session, reportAssets()), args.output, `${session.fit.name}.html`);
}

export async function writeApp(output?: string): Promise<void> {
  const { appPage } = await import("./app-page.js");
  await write(appPage, output, "loom.html");
}
