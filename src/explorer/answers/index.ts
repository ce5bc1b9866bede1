import { oddCells, Surprises } from "../../plot/figures/surprises.js";
import type { ResolvedAll } from "../../preql/answer.js";
import { Context } from "../../preql/context.js";
import { type Input, resolveOptions } from "../../preql/resolve.js";
import type { Session } from "../../preql/session.js";
import { firstGaps, neighboursOf } from "./cells.js";
import { type ViewName, VIEWS } from "./declarations.js";
import { outlineOf } from "./outline.js";
import { whatIf } from "./what-if.js";

const ODD_ROWS = 6;

const ANSWERS = {
  outline: (context) => context.session.cached("outline", () => outlineOf(context)),
  whatIf: (context, { given }) => whatIf(context, given),
  oddCells: (context, { columns, top }) => oddCells(context, columns, top),
  surprises: (context, { column }) =>
    context.session.cached(`surprises ${column?.name ?? ""}`, () => {
      const surprises = new Surprises(context, column && [column]);
      return {
        histogram: surprises.histogram(),
        rows: column ? undefined : surprises.oddRows(ODD_ROWS),
      };
    }),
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
