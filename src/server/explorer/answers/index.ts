import { oddCells, Surprises } from "../../../plot/figures/surprises.js";
import type { ResolvedAll } from "../../../preql/answer.js";
import { Context } from "../../../preql/context.js";
import { type Input, resolveOptions } from "../../../preql/resolve.js";
import type { Session } from "../../../preql/session.js";
import { firstGaps, neighboursOf } from "./cells.js";
import { type ViewName, VIEWS } from "./declarations.js";
import { outlineOf } from "./outline.js";
import { whatIf } from "./what-if.js";

const ANSWERS = {
  outline: (context) => context.session.cached("outline", () => outlineOf(context)),
  whatIf: (context, { given }) => whatIf(context, given),
  oddCells: (context, { columns, top }) => oddCells(context, columns, top),
  oddRows: (context, { top }) => new Surprises(context).oddRows(top),
  gaps: (context, { columns, top }) => firstGaps(context, columns, top),
  neighbours: (context, { id, top }) => neighboursOf(context, id, top),
} satisfies {
  [Name in ViewName]: (context: Context, options: ResolvedAll<(typeof VIEWS)[Name]>) => unknown;
};

export type ViewAnswer<Name extends ViewName> = ReturnType<(typeof ANSWERS)[Name]>;

export function answerView(
  session: Session,
  name: ViewName,
  input: Input,
  onWarning: (message: string) => void,
): unknown {
  const options = resolveOptions(session, { options: VIEWS[name] }, input);
  const context = new Context(session, undefined, { spelled: true, onWarning });
  const answer = (ANSWERS[name] as (context: Context, options: object) => unknown)(
    context,
    options,
  );
  context.warnings.flush();
  return answer;
}
