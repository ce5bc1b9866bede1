import { MEDIA_TYPES } from "../common/media-types.js";
import type { Session } from "../preql/session.js";
import { ProtocolSession } from "../runner/query/protocol.js";
import type { Job, ResponseContent } from "./job.js";
import { checkCells } from "./limits.js";

/** What a real takes in a response, by which bytes are held against the limit on cells. */
const CELL_BYTES = 12;

/** Answers a stream of protobuf requests as one run of `loom query` does. */
export function answerProtocol({ dataset }: Session, { body, seed, limits }: Job): ResponseContent {
  const protocol = new ProtocolSession(dataset, seed);
  const frames: Uint8Array[] = [];
  let bytes = 0;
  for (const responses of [protocol.push(body.bytes), protocol.end()]) {
    for (const frame of responses) {
      checkCells((bytes += frame.length) / CELL_BYTES, limits);
      frames.push(frame);
    }
  }
  return { type: MEDIA_TYPES.protobuf, body: Buffer.concat(frames) };
}
