import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { afterAll, beforeAll, expect, test } from "vitest";
import { generate } from "../../src/runner/steps/generate/generate.js";
import { encodeFrame } from "../../src/store/framing.js";
import { readMessages } from "../../src/store/input.js";
import { QUERY } from "../../src/store/paths.js";
import { ValueCodec } from "../../src/store/values.js";
import { decodeMessage } from "../../src/store/wire.js";
import { infer } from "../../src/tasks/infer/infer.js";
import { transform } from "../../src/tasks/ingest/stages.js";
import { queryServer, serveQueries } from "../../src/tasks/query-server.js";

const store = mkdtempSync(join(tmpdir(), "loom-query-"));
const logPath = join(store, "planted", QUERY.log);
afterAll(() => rmSync(store, { recursive: true }));

beforeAll(async () => {
  const folder = join(store, "source");
  await generate({ schema: 2, folder, rowCount: 30 });
  await transform("planted", join(folder, "rows.csv"), {
    schema: join(folder, "schema.csv"),
    store,
  });
  await infer("planted", { samples: 1, passes: 1, store });
});

test("each response comes before the next request, and the log counts them", async () => {
  const codec = new ValueCodec([
    { name: "bb_0", model: "bb" },
    { name: "dd_1", model: "dd" },
  ]);
  const server = await queryServer("planted", { store });
  const [input, output] = [new PassThrough(), new PassThrough()];
  const serving = serveQueries("planted", input, output, { store });
  for (const value of [0, 1]) {
    input.write(
      encodeFrame("Request", { id: "", score: { data: codec.diff(Float64Array.of(value, NaN)) } }),
    );
    const [bytes] = await once(output, "data");
    expect(decodeMessage("Response", bytes.subarray(4)).score!.score).toBe(server.score([value]));
  }
  input.end();
  await serving;
  expect([...readMessages("LogMessage", logPath)].at(-1)!.args).toMatchObject({
    iter: 2,
    finished: true,
  });
});

test("a read-only dataset is served without being written to", async () => {
  rmSync(logPath, { force: true });
  chmodSync(join(store, "planted"), 0o555);
  await serveQueries("planted", Readable.from([]), new PassThrough(), { store });
  chmodSync(join(store, "planted"), 0o755);
  expect(existsSync(logPath)).toBe(false);
});
