import { LoomError } from "../common/errors.js";
import type { Session } from "../preql/session.js";
import { answerQuestion } from "./answer.js";
import type { Content, Job, Outcome } from "./job.js";
import { statusOf } from "./limits.js";
import { answerProtocol } from "./protocol.js";
import { sessionOf } from "./sessions.js";

const TASKS: Record<Job["task"], (session: Session, job: Job) => Content | Promise<Content>> = {
  question: answerQuestion,
  protocol: answerProtocol,
};

export default async function work(job: Job): Promise<Outcome> {
  let session: Session | undefined;
  try {
    session = sessionOf(job.folder);
    return await TASKS[job.task](session, job);
  } catch (error) {
    if (!(error instanceof LoomError)) throw error;
    // A dataset that does not open is no fault of the request.
    return { status: session ? statusOf(error) : 409, error: error.message };
  }
}
