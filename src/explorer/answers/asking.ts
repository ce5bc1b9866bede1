import { ask } from "../../preql/ask.js";
import type { Context } from "../../preql/context.js";
import type { QuestionName } from "../../preql/questions.js";
import type { Input } from "../../preql/resolve.js";

/** Asks a question as any caller would, with cells in the user's spelling and without its warnings. */
export const askQuietly = <Result>(
  { session }: Context,
  name: QuestionName,
  input: Input,
): Result => ask(session, name, input, { spelled: true, onWarning() {} }) as Result;

/** The same, worked out once, for an answer that is shown a page at a time. */
export const askOnce = <Result>(context: Context, name: QuestionName, input: Input): Result =>
  context.session.cached(`${name} ${JSON.stringify(input)}`, () =>
    askQuietly(context, name, input),
  );
