import { LoomError } from "../../common/errors.js";
import { Context, type Settings } from "../../preql/context.js";
import { warnOfMissesIn } from "../../preql/fidelity/reliance.js";
import { type Input, resolveOptions } from "../../preql/resolve.js";
import type { RowBatch } from "../../preql/row-batch.js";
import type { Session } from "../../preql/session.js";
import { type PlotName, plotOf, WIDTHS } from "../declarations.js";
import type { Figure } from "../figure.js";
import { sample } from "./arrangement.js";
import { depprob, mi, relate, rowsim } from "./heatmaps.js";
import { marginals } from "./marginals.js";
import { pair } from "./pair.js";
import type { Plotter } from "./plotter.js";
import { distribution, explain } from "./predictions.js";
import { surprisal } from "./surprises.js";
import { trace } from "./trace.js";

const PLOTTERS: { [Name in PlotName]: Plotter<Name> } = {
  depprob,
  relate,
  mi,
  rowsim,
  pair,
  distribution,
  explain,
  surprisal,
  marginals,
  sample,
  trace,
};

/** Checks a plot's options, as a caller gave them, and works out its figure. `files` are read already. */
export function figureOf(
  session: Session,
  name: PlotName,
  input: Input,
  { onWarning }: Settings = {},
  files: Record<string, RowBatch> = {},
): { figure: Figure; width: number } {
  const stated = Object.fromEntries(Object.entries(input).filter(([key]) => !(key in files)));
  const { sample, width, ...options } = resolveOptions(session, plotOf(name), stated);
  if (Number(width) < WIDTHS.least || Number(width) > WIDTHS.most)
    throw new LoomError(`"width" takes ${WIDTHS.least} to ${WIDTHS.most} pixels, not ${width}.`);
  const settings = { spelled: true, onWarning };
  const mixtureOnly = options.mixtureOnly === true;
  const context = new Context(session, sample as number[] | undefined, settings, mixtureOnly);
  const asked = { ...options, ...files };
  const figure = (PLOTTERS[name] as (context: Context, options: object) => Figure)(context, asked);
  warnOfMissesIn(context, name, asked);
  context.warnings.flush();
  return { figure, width: Number(width) };
}
