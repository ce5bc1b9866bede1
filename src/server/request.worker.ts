import { LoomError } from "../common/errors.js";
import { MEDIA_TYPES } from "../common/media-types.js";
import type { Session } from "../preql/session.js";
import { list } from "../tasks/list.js";
import { answerQuestion } from "./answer.js";
import type { Job, JobOutcome, ResponseContent } from "./job.js";
import { Refusal, statusOf } from "./limits.js";
import { answerProtocol } from "./protocol.js";
import { sessionOf } from "./sessions.js";

/** A dataset that does not open is no fault of the request. */
async function open({ folder }: Job): Promise<Session> {
  try {
    return await sessionOf(folder);
  } catch (error) {
    throw error instanceof LoomError ? new Refusal(409, error.message) : error;
  }
}

function listing({ folder: store, name: only }: Job): ResponseContent {
  const listings = list({ store }).filter(({ name }) => name === (only || name));
  return { type: MEDIA_TYPES.json, body: JSON.stringify(listings) };
}

async function contentOf(job: Job): Promise<ResponseContent> {
  if (job.task === "list") return listing(job);
  if (job.task === "question") return answerQuestion(await open(job), job);
  if (job.task === "protocol") return answerProtocol(await open(job), job);
  const viewing = await import("./viewing.js");
  return job.task === "progress" ? viewing.progress(job) : viewing[job.task](await open(job), job);
}

export default async function work(job: Job): Promise<JobOutcome> {
  try {
    return await contentOf(job);
  } catch (error) {
    if (!(error instanceof LoomError)) throw error;
    return { status: statusOf(error), error: error.message };
  }
}
