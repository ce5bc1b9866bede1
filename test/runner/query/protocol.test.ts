import fc from "fast-check";
import { expect, test } from "vitest";
import type { Dataset } from "../../../src/dataset/dataset.js";
import { UNSEEN_LEVEL } from "../../../src/model/feature.js";
import { LIMITS } from "../../../src/runner/query/checks.js";
import { ProtocolSession } from "../../../src/runner/query/protocol.js";
import { QueryServer } from "../../../src/runner/query/server.js";
import { encodeFrame, splitFrames } from "../../../src/store/framing.js";
import { type Request, type Response, Sparsity } from "../../../src/store/messages.js";
import { ValueCodec } from "../../../src/store/values.js";
import { decodeMessage } from "../../../src/store/wire.js";
import {
  COLOUR,
  facts,
  FEATURES,
  FITTED,
  FLAG,
  PLAIN,
  ROWS,
  SAMPLES,
  TABLE,
  TAG,
} from "../../model/predictive/fixture.js";
import { logProbabilityIn } from "../../model/predictive/reference.js";

const tares = [facts({ [FLAG]: 1, [COLOUR]: 0 }).values];
const dataset = {
  features: FEATURES,
  samples: SAMPLES,
  table: () => TABLE,
  tares: () => tares,
} as unknown as Dataset;
const codec = new ValueCodec(FEATURES, tares);
const nothing = codec.diff(codec.blankRow());
const mask = (...sparse: number[]) => ({ sparsity: Sparsity.SPARSE, dense: [], sparse });
const frame = (request: Omit<Request, "id">, id = "bad"): Uint8Array =>
  encodeFrame("Request", { id, ...request });
const good = frame({ score: { data: codec.diff(ROWS[0]) } }, "good");

function exchange(chunks: Uint8Array[], session = new ProtocolSession(dataset)): Response[] {
  const output = [...chunks.flatMap((chunk) => [...session.push(chunk)]), ...session.end()];
  return Array.from(splitFrames(output), (bytes) => decodeMessage("Response", bytes));
}

function framed(body: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(Uint32Array.of(body.length).buffer), body]);
}

test("a diff against the tare is scored, however the input is cut", () => {
  const responses = exchange(
    Array.from(Buffer.concat([good, good]), (byte) => Uint8Array.of(byte)),
  );
  expect(responses.map(({ id }) => id)).toEqual(["good", "good"]);
  expect(responses[1].score!.score).toBeCloseTo(logProbabilityIn(FITTED, ROWS[0]), 7);
});

test.each([
  [
    "a code out of range",
    frame({ score: { data: codec.diff(facts({ [COLOUR]: 3 }).values) } }),
    /3 is out of range.*"colour"/,
  ],
  [
    "an infinite real",
    frame({ score: { data: codec.diff(facts({ [PLAIN]: Infinity }).values) } }),
    /out of range/,
  ],
  ["an unknown tare", frame({ score: { data: { ...nothing, tares: [4] } } }), /tares \[4\]/],
  [
    "an unknown feature",
    frame({ sample: { data: nothing, toSample: mask(99), sampleCount: 1 } }),
    /feature ids below 11/,
  ],
  [
    "too many draws",
    frame({ sample: { data: nothing, toSample: mask(1), sampleCount: 4e9 } }),
    /too large/,
  ],
  [
    "no draws",
    frame({ entropy: { rowSets: [], colSets: [], conditional: nothing, sampleCount: 0 } }),
    /from 2 up/,
  ],
  ["no query", frame({}), /holds none of/],
  ["a missing field", framed(Uint8Array.of(0x0a, 3, ...Buffer.from("bad"), 0x1a, 0)), /malformed/],
])("%s gets an error, and the server goes on", (_, bad, message) => {
  const [refusal, next] = exchange([bad, good]);
  expect(refusal).toMatchObject({ id: "bad", error: [expect.stringMatching(message)] });
  expect(next).toMatchObject({ id: "good", error: [] });
});

test("an oversized request is skipped, and one that is cut short is reported", () => {
  const responses = exchange([
    framed(new Uint8Array(LIMITS.requestBytes + 1)),
    good,
    good.subarray(0, 9),
  ]);
  expect(responses.map(({ error }) => error.join())).toEqual([
    expect.stringMatching(/too large/),
    "",
    expect.stringMatching(/ends in the middle/),
  ]);
});

test("any mangled request gets one response, and meets no bug", () => {
  const data = codec.diff(ROWS[1]);
  const body = frame({
    score: { data },
    sample: { data, toSample: mask(1, 4), sampleCount: 2 },
  }).subarray(4);
  const session = new ProtocolSession(dataset);
  const changes = fc.array(fc.tuple(fc.nat(body.length - 1), fc.nat(255)), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(changes, (bytes) => {
    const mangled = Uint8Array.from(body);
    for (const [at, byte] of bytes) mangled[at] = byte;
    const responses = exchange([framed(mangled), good], session);
    expect(responses.length).toBe(2);
    expect(responses[0].error.join()).not.toMatch(/bug/);
    expect(responses[0].score?.score ?? 0).not.toBeNaN();
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("each seed has its own draws, and the same seed repeats them", () => {
  const drawsOf = (seed: number) =>
    new QueryServer(dataset, seed).sample({ featureIds: [PLAIN], count: 5 });
  expect(drawsOf(0)).toEqual(drawsOf(0));
  expect(drawsOf(0)).not.toEqual(drawsOf(1));
});

test("a prefix of the draws covers every sample", () => {
  // Two samples that give the flag opposite, near-certain values.
  const samples = [0, 1].map((code) => {
    const sample = structuredClone(SAMPLES[1]);
    Object.assign(sample.kinds[0].components[0], { alphas: Float64Array.of(1, 1).with(code, 1e9) });
    return sample;
  });
  const draws = new QueryServer({ ...dataset, samples }).sample({
    featureIds: [FLAG],
    count: 2000,
  });
  const share = draws.slice(0, 400).filter((row) => row[FLAG] === 1).length / 400;
  expect(Math.abs(share - 0.5)).toBeLessThan(0.1);
});

test("score_derivative gives a row the same answer at any position, and leaves no trace", () => {
  const server = new QueryServer(dataset);
  const before = server.score(ROWS[2]);
  const stored = server.scoreDerivative({ update: ROWS[2] });
  expect(stored[0].id).toBe(TABLE.rowIds[2]);
  expect(server.scoreDerivative({ update: ROWS[2], limit: 3 })).toEqual(stored.slice(0, 3));
  const unseen = facts({ [TAG]: UNSEEN_LEVEL }).values;
  const given = server.scoreDerivative({ update: ROWS[2], rows: [ROWS[2], ROWS[2], unseen] });
  expect(given.slice(0, 2)).toEqual([0, 1].map((id) => ({ id, change: stored[0].change })));
  expect(given[2].change).not.toBe(0);
  expect(server.score(ROWS[2])).toBe(before);
});

test("the in-process object checks its arguments", () => {
  const server = new QueryServer(dataset);
  expect(server.score([])).toBe(0);
  expect(() => server.score([null, 1.5])).toThrow(/1.5 is out of range for feature 1/);
  expect(() => server.score(new Array(12).fill(0))).toThrow(/12 values for 11 features/);
  expect(() => server.sample({ featureIds: [-1] })).toThrow(/no feature -1/);
});
