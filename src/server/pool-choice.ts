import { workloadOf } from "../explorer/workloads.js";
import type { Option } from "../preql/declaration.js";
import type { QuestionName } from "../preql/questions.js";
import { isForm, jsonInput } from "./input.js";
import type { Job } from "./job.js";
import { checkCounts } from "./limits.js";
import type { PoolName } from "./workers.js";

/** A larger body is not even parsed by the thread that takes requests. */
const SMALL_BODY_BYTES = 16_384;
const SMALL_COUNT = 1000;
const FEW_ROWS = 10;

/** The questions that read no stored row and estimate nothing from draws. */
const QUICK_QUESTIONS: readonly string[] = [
  "logp",
  "probability",
  "simulate",
  "predict",
  "distribution",
  "uncertainty",
  "variability",
  "inconsistency",
] satisfies QuestionName[];

/** Chooses a job's threads. Too high a count is refused here, so that it need not wait its turn. */
export function poolFor(job: Job, options: Readonly<Record<string, Option>>): PoolName {
  if (job.task === "view" || job.task === "figure") return workloadOf(job.name);
  if (isForm(job.body) || job.body.bytes.length > SMALL_BODY_BYTES) return "heavy";
  const input = jsonInput(job.body);
  checkCounts(options, input, job.limits);
  const isSmall = Object.entries(options).every(([name, { kind }]) => {
    const value = input[name];
    if (kind === "rows") return !Array.isArray(value) || value.length <= FEW_ROWS;
    return kind !== "count" || !(Number(value) > SMALL_COUNT);
  });
  return job.task === "question" && QUICK_QUESTIONS.includes(job.name) && isSmall
    ? "quick"
    : "heavy";
}
