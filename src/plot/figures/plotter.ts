import type { ResolvedAll } from "../../preql/answer.js";
import type { Context } from "../../preql/context.js";
import type { PlotName, PLOTS } from "../declarations.js";
import type { Content, Figure } from "../figure.js";

/** The function of a declared plot. */
export type Plotter<Name extends PlotName, Drawn extends Content = Content> = (
  context: Context,
  options: ResolvedAll<(typeof PLOTS)[Name]["options"]>,
) => Figure & Drawn;
