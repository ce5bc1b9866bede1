import { oddCells } from "../../plot/figures/surprises.js";
import type { ResolvedAll } from "../../preql/answer.js";
import { ask } from "../../preql/ask.js";
import { Context } from "../../preql/context.js";
import { type Input, resolveOptions } from "../../preql/resolve.js";
import type { Session } from "../../preql/session.js";
import type { Summary } from "../../preql/summary/types.js";
import type { Answered } from "../backend.js";
import { askOnce } from "./asking.js";
import { type ViewName, VIEWS } from "./declarations.js";
import { findingsOf, repairedTable } from "./errors.js";
import { firstGaps } from "./gaps.js";
import { matchingLevels, nearestStop, outlineOf } from "./outline.js";
import { accuracyOf, predictionOf } from "./prediction.js";
import { matchingRows, neighboursOf, rowFinder, withRows } from "./rows.js";
import { simulatedPreview, syntheticTrial } from "./synthetic.js";
import { whatIf } from "./what-if.js";

/** Any number of odd cells takes a pass over the table, so several pages are found in one. */
const CELLS_AT_ONCE = 100;

type Rule = { rule: string; rows: number; exceptions: number };
type Outlier = { id: string; score: number; columns: string };

const ANSWERS = {
  outline: (context) => context.session.cached("outline", () => outlineOf(context)),
  levels: (context, { column, text, top }) => matchingLevels(context, column, text, top),
  stop: (context, { column, text }) => nearestStop(context, column, text),
  summary: ({ session }) => ask(session, "summary", {}) as Summary,
  rules: (context) => askOnce<Rule[]>(context, "rules", {}),
  whatIf: (context, { given }) => whatIf(context, given),
  matches: (context, { text, top }) => matchingRows(context, text, top),
  row: (context, { id }) => rowFinder(context, [id])(id),
  neighbours: (context, { id, column, top }) => neighboursOf(context, id, column, top),
  gaps: firstGaps,
  prediction: (context, { target, rows }) => predictionOf(context, target, rows),
  accuracy: (context, { target }) => accuracyOf(context, target),
  findings: findingsOf,
  repaired: (context, { changes }) => repairedTable(context, changes),
  oddCells(context, { columns, top }) {
    const most = Math.ceil(top / CELLS_AT_ONCE) * CELLS_AT_ONCE;
    const key = `odd cells ${JSON.stringify([most, columns?.map(({ name }) => name)])}`;
    const cells = context.session.cached(key, () => oddCells(context, columns, most));
    return withRows(context, cells.slice(0, top));
  },
  oddRows: (context, { top }) =>
    withRows(context, askOnce<Outlier[]>(context, "outliers", {}).slice(0, top)),
  synthetic: syntheticTrial,
  simulated: (context, _, input) => simulatedPreview(context, input),
} satisfies {
  [Name in ViewName]: (
    context: Context,
    options: ResolvedAll<(typeof VIEWS)[Name]>,
    input: Input,
  ) => unknown;
};

export type ViewAnswer<Name extends ViewName> = ReturnType<(typeof ANSWERS)[Name]>;

export function answerView(session: Session, name: ViewName, input: Input): Answered<unknown> {
  const options = resolveOptions(session, { options: VIEWS[name] }, input);
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const context = new Context(session, undefined, { spelled: true, onWarning });
  const answer = ANSWERS[name] as (context: Context, options: object, input: Input) => unknown;
  const result = answer(context, options, input);
  context.warnings.flush();
  return { result, warnings };
}
