import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { printable } from "../common/printable.js";
import type { Answer } from "./answer.js";
import { ANSWERERS } from "./answerers.js";
import { Context, type Settings } from "./context.js";
import { type Declaration, type Result, resultOf } from "./declaration.js";
import { warnOfMissesIn } from "./fidelity/reliance.js";
import { type QuestionName, QUESTIONS } from "./questions.js";
import { recordsOf } from "./records.js";
import { type Input, resolveOptions } from "./resolve.js";
import { lacking, type Session } from "./session.js";

/** An answer with its columns named. A declared name that one of the user's has gains a `_`. */
export interface Reply extends Pick<Answer, "rows" | "report"> {
  shape: Result["shape"];
  columns: string[];
}

/** A question whose options have been checked. */
export interface Inquiry {
  context: Context;
  /** `more` holds options that are resolved already, such as a batch of a file. */
  answer(more?: object): Reply;
}

export function declarationOf(name: string): Declaration {
  if (Object.hasOwn(QUESTIONS, name)) return QUESTIONS[name as QuestionName];
  throw new LoomError(`There is no question "${name}".${didYouMean(name, Object.keys(QUESTIONS))}`);
}

export function inquire(
  session: Session,
  name: QuestionName,
  input: Input,
  settings: Settings,
): Inquiry {
  const question = declarationOf(name);
  const absent = question.needs?.find((capability) => !session.has(capability));
  if (absent) throw lacking(absent);
  const { sample, ...options } = resolveOptions(session, question, input);
  const mixtureOnly = options.mixtureOnly === true;
  const context = new Context(session, sample as number[] | undefined, settings, mixtureOnly);
  const { shape, columns } = resultOf(question, input);
  const answerer = ANSWERERS[name] as (context: Context, options: object) => Answer;
  const answer = (more?: object): Reply => {
    const asked = { ...options, ...more };
    const { others = [], rows, report } = answerer(context, asked);
    warnOfMissesIn(context, name, asked);
    const giveWay = (name: string): string => (others.includes(name) ? giveWay(`${name}_`) : name);
    return { shape, columns: [...Object.keys(columns).map(giveWay), ...others], rows, report };
  };
  const { modelFile } = session.fit;
  return { context, answer: modelFile === undefined ? answer : suspecting(modelFile, answer) };
}

/** No check on opening a model file finds every forged number, so a failure may be the file's. */
function suspecting(file: string, answer: Inquiry["answer"]): Inquiry["answer"] {
  const blame = (cause: unknown): unknown => {
    if (cause instanceof LoomError) return cause;
    const advice = "If its writer is trusted, this is a bug in loom. Otherwise export it again.";
    return new LoomError(`${file} could not answer (${printable(String(cause))}). ${advice}`, {
      cause,
    });
  };
  function* guarded(rows: Reply["rows"]): Reply["rows"] {
    try {
      yield* rows;
    } catch (error) {
      throw blame(error);
    }
  }
  return (more) => {
    try {
      const reply = answer(more);
      return { ...reply, rows: guarded(reply.rows) };
    } catch (error) {
      throw blame(error);
    }
  };
}

/** The plain value that answers a question whose rows, if any, are in memory. Warnings follow it. */
export function ask(
  session: Session,
  name: QuestionName,
  input: Input,
  settings: Settings = {},
): unknown {
  const { context, answer } = inquire(session, name, input, settings);
  const value = plainValueOf(answer());
  context.warnings.flush();
  return value;
}

/** A reply as the plain value that its declared shape calls for. */
export function plainValueOf({ shape, columns, rows, report }: Reply): unknown {
  const records = recordsOf(columns, rows);
  if (shape === "report") return report?.data;
  if (shape === "number") return records[0][columns[0]];
  return shape === "record" ? records[0] : records;
}
