import { LoomError } from "../../common/errors.js";
import { Context, type Settings } from "../../preql/context.js";
import { type Input, resolveOptions } from "../../preql/resolve.js";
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

/** Checks a plot's options, as a caller gave them, and works out its figure. */
export function figureOf(
  session: Session,
  name: PlotName,
  input: Input,
  { onWarning }: Settings = {},
): { figure: Figure; width: number } {
  const { sample, width, ...options } = resolveOptions(session, plotOf(name), input);
  if (Number(width) < WIDTHS.least || Number(width) > WIDTHS.most)
    throw new LoomError(`"width" takes ${WIDTHS.least} to ${WIDTHS.most} pixels, not ${width}.`);
  const context = new Context(session, sample as number[] | undefined, {
    spelled: true,
    onWarning,
  });
  const figure = (PLOTTERS[name] as (context: Context, options: object) => Figure)(
    context,
    options,
  );
  context.warnings.flush();
  return { figure, width: Number(width) };
}
