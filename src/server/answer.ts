import Negotiator from "negotiator";
import { MEDIA_TYPES } from "../common/media-types.js";
import { declarationOf, plainValueOf } from "../preql/ask.js";
import type { QuestionName } from "../preql/questions.js";
import type { Input } from "../preql/resolve.js";
import type { Session } from "../preql/session.js";
import type { Value } from "../schema/codec.js";
import { encodeTable } from "../table/disk/write.js";
import { askFiles, type StreamedReply } from "../tasks/ask-files.js";
import { inputOf } from "./input.js";
import { type Job, type ResponseContent, TABLE_FORMATS } from "./job.js";
import { checkCells, checkCounts, type Limits } from "./limits.js";

/** JSON has no infinity, and null would pass for a missing value. */
const spellInfinity = (_key: string, value: unknown): unknown =>
  value === Infinity || value === -Infinity ? String(value) : value;

/** As many rows as the answer is sure to have, so that a vast one is refused before it is made. */
function leastRows(name: string, input: Input, { columns }: StreamedReply): number {
  if (name === "rowsim" && !input.pairs) return columns.length - 1;
  return name !== "cluster" && typeof input.count === "number" ? input.count : 0;
}

async function rowsOf(reply: StreamedReply, limits: Limits): Promise<(readonly Value[])[]> {
  const rows: (readonly Value[])[] = [];
  for await (const batch of reply.batches) {
    checkCells((rows.length + batch.length) * reply.columns.length, limits);
    for (const row of batch) rows.push(row);
  }
  return rows;
}

/** The format that is most wanted, by the header's q-values. JSON is also the answer to "none of these". */
function tableFormatOf(accept: string): (typeof TABLE_FORMATS)[number] | undefined {
  const offered = [MEDIA_TYPES.json, ...TABLE_FORMATS.map((format) => MEDIA_TYPES[format])];
  // A parameter such as charset=utf-8 would otherwise rule its type out.
  const ranges = accept.replace(/;\s*(?!q=)[\w-]+=[^;,]*/gi, "");
  const best = new Negotiator({ headers: { accept: ranges } }).mediaType(offered);
  return TABLE_FORMATS.find((format) => MEDIA_TYPES[format] === best);
}

/** Answers a question, as JSON or as a file in the format that the request accepts. */
export async function answerQuestion(session: Session, job: Job): Promise<ResponseContent> {
  const { options, result } = declarationOf(job.name);
  const input = await inputOf(job.body, options);
  checkCounts(options, input, job.limits);
  const isTable = result.shape !== "report";
  const format = isTable ? tableFormatOf(job.accept) : undefined;
  const warnings: string[] = [];
  const reply = await askFiles(session, job.name as QuestionName, input, {
    spelled: format === "csv",
    onWarning: (message) => warnings.push(message),
  });
  const { columns } = reply;
  checkCells(leastRows(job.name, input, reply) * columns.length, job.limits);
  const rows = await rowsOf(reply, job.limits);
  if (!format) {
    const answer = { result: plainValueOf({ ...reply, rows }), columns, warnings };
    const body = JSON.stringify({ ...answer, text: reply.report?.text }, spellInfinity);
    return { type: MEDIA_TYPES.json, body };
  }
  const pieces: Uint8Array[] = [];
  const isCopy = job.name === "repair";
  for await (const piece of encodeTable({ columns, batches: [rows], isCopy }, format))
    pieces.push(Buffer.from(piece));
  return { type: MEDIA_TYPES[format], body: Buffer.concat(pieces), warnings };
}
