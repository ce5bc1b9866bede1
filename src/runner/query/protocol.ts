import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import type { Dataset } from "../../dataset/dataset.js";
import { encodeFrame, FrameSplitter } from "../../store/framing.js";
import type { Request, Response } from "../../store/messages.js";
import { ValueCodec } from "../../store/values.js";
import { decodeMessage } from "../../store/wire.js";
import { checkSize, LIMITS } from "./checks.js";
import { QueryServer } from "./server.js";

/** Answers the protobuf protocol. A bad request gets an error response, and nothing is thrown. */
export class ProtocolSession {
  /** The responses given so far. */
  responseCount = 0;
  private readonly server: QueryServer;
  private readonly codec: ValueCodec;
  private readonly splitter = new FrameSplitter(LIMITS.requestBytes);

  constructor(dataset: Dataset, seed?: number) {
    this.server = new QueryServer(dataset, seed);
    this.codec = new ValueCodec(dataset.features, dataset.tares());
  }

  /** A framed response for each request that `chunk` completes, each worked out as it is taken. */
  *push(chunk: Uint8Array): Generator<Uint8Array> {
    for (const message of this.splitter.push(chunk)) yield this.framed(this.respondTo(message));
  }

  /** An error response if the input ended inside a request. */
  *end(): Generator<Uint8Array> {
    if (!this.splitter.incomplete) return;
    yield this.framed({ id: "", error: ["The input ends in the middle of a request."] });
  }

  /** A request may hold several queries. Each gets its answer or its error. */
  respond({ id, sample, score, entropy, scoreDerivative }: Request): Response {
    const { server, codec } = this;
    const response: Response = { id, error: [] };
    const attempt = <Query, Answer>(
      name: string,
      query: Query | undefined,
      answer: (query: Query) => Answer,
    ): Answer | undefined => {
      try {
        return query && answer(query);
      } catch (error) {
        response.error.push(`${name}: ${describe(error)}`);
        return undefined;
      }
    };
    if (!(sample ?? score ?? entropy ?? scoreDerivative)) {
      response.error.push("The request holds none of sample, score, entropy and score_derivative.");
    }
    response.sample = attempt("sample", sample, ({ data, toSample, sampleCount }) => {
      const query = {
        given: codec.readDiff(data),
        featureIds: codec.featureIds(toSample),
        count: sampleCount,
      };
      return { samples: server.sample(query).map((row) => codec.diff(row)) };
    });
    response.score = attempt("score", score, ({ data }) => ({
      score: server.score(codec.readDiff(data)),
    }));
    response.entropy = attempt(
      "entropy",
      entropy,
      ({ rowSets, colSets, conditional, sampleCount }) => {
        const results = server
          .entropy({
            rowSets: rowSets.map((set) => codec.featureIds(set)),
            columnSets: colSets.map((set) => codec.featureIds(set)),
            given: codec.readDiff(conditional),
            drawCount: sampleCount,
          })
          .flat();
        return {
          means: results.map(({ mean }) => mean),
          variances: results.map(({ variance }) => variance),
        };
      },
    );
    response.scoreDerivative = attempt(
      "score_derivative",
      scoreDerivative,
      ({ scoreData, updateData, rowLimit }) => {
        checkSize("rows × features", scoreData.length * codec.features.length, LIMITS.rowCells);
        const rows =
          scoreData.length > 0 ? scoreData.map((diff) => codec.readDiff(diff)) : undefined;
        const changes = server.scoreDerivative({
          update: codec.readDiff(updateData),
          rows,
          limit: rowLimit,
        });
        return {
          ids: changes.map((each) => each.id),
          scoreDiffs: changes.map(({ change }) => change),
        };
      },
    );
    return response;
  }

  /** The splitter gives the length of a message that it skipped. */
  private respondTo(message: Uint8Array | number): Response {
    try {
      checkSize(
        "its length in bytes",
        typeof message === "number" ? message : 0,
        LIMITS.requestBytes,
      );
      return this.respond(decodeMessage("Request", message as Uint8Array));
    } catch (error) {
      return { id: typeof message === "number" ? "" : idOf(message), error: [describe(error)] };
    }
  }

  private framed(response: Response): Uint8Array {
    this.responseCount++;
    return encodeFrame("Response", response);
  }
}

/** The id of a request that does not decode, if it comes first as encoders put it. */
function idOf(message: Uint8Array): string {
  const [ID_TAG, length] = [0x0a, message[1]];
  const isWhole = message[0] === ID_TAG && length < 128 && message.length >= 2 + length;
  return isWhole ? new TextDecoder().decode(message.subarray(2, 2 + length)) : "";
}

function describe(error: unknown): string {
  if (error instanceof LoomError) return error.message;
  log.error(`A request met a bug in loom: ${(error as Error).stack}`);
  return `A bug in loom: ${String(error)}`;
}
