import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Dataset } from "../dataset/dataset.js";
import { ProtocolSession } from "../runner/query/protocol.js";
import { QueryLog } from "../runner/query/query-log.js";
import { QueryServer } from "../runner/query/server.js";
import { openDataset, type OpenDatasetOptions } from "../runner/stored/open.js";
import { readMessage } from "../store/input.js";
import { QUERY } from "../store/paths.js";

export interface QueryServerOptions extends OpenDatasetOptions {
  /** By default that of the dataset's `query/config.pb.gz`. */
  seed?: number;
}

function open(name: string, options: QueryServerOptions): [Dataset, seed: number, folder: string] {
  const dataset = openDataset(name, options);
  const folder = dataset.folder as string;
  const config = join(folder, QUERY.config);
  return [
    dataset,
    options.seed ?? (existsSync(config) ? readMessage("Config", config).seed : 0),
    folder,
  ];
}

/** Opens a dataset for Loom's low-level queries: sample, score, entropy and score_derivative. */
export async function queryServer(
  name: string,
  options: QueryServerOptions = {},
): Promise<QueryServer> {
  const [dataset, seed] = open(name, options);
  return new QueryServer(dataset, seed);
}

/** Writes one protobuf response for each request, as soon as it is ready, until the input ends. */
export async function serveQueries(
  name: string,
  input: AsyncIterable<Uint8Array>,
  output: Writable,
  options: QueryServerOptions = {},
): Promise<void> {
  const [dataset, seed, folder] = open(name, options);
  const session = new ProtocolSession(dataset, seed);
  const queryLog = new QueryLog(folder);
  async function* responses(): AsyncGenerator<Uint8Array> {
    for await (const chunk of input) {
      yield* session.push(chunk);
      queryLog.record(session.responseCount);
    }
    yield* session.end();
  }
  try {
    await pipeline(responses, output, { end: false });
  } finally {
    queryLog.record(session.responseCount, true);
  }
}
