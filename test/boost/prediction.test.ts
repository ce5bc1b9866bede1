import { beforeAll, expect, it } from "vitest";
import type { Boosted } from "../../src/boost/booster.js";
import { planBoost } from "../../src/boost/effort.js";
import { boostProblemOf, BoostSteps } from "../../src/boost/steps.js";
import { Random } from "../../src/model/random.js";
import { mean, upTo } from "../../src/common/numbers.js";
import { pack, unpack } from "../../src/common/packed.js";
import type { Dataset } from "../../src/dataset/dataset.js";
import { readRow } from "../../src/model/feature-table.js";
import { Context } from "../../src/preql/context.js";
import { Session } from "../../src/preql/session.js";
import { boostInMemory } from "../../src/tasks/boost-in-memory.js";
import { fitInMemory } from "../../src/tasks/fit-table.js";
import { loadRows } from "../../src/tasks/ingest/load-rows.js";
import { type Model, modelOf } from "../../src/tasks/model.js";
import { chanceOfPlus, meanOfY, rowsOf, SCHEMA } from "./table.js";

const [TRAIN, TEST] = [rowsOf(900, 1), rowsOf(600, 2)];
const QUIET = { onWarning: () => undefined };
let dataset: Dataset & Boosted;
let model: Model;

beforeAll(async () => {
  const rows = await loadRows({ rows: TRAIN, schema: SCHEMA });
  const fitted = await fitInMemory(rows, { samples: 2, passes: 4, threads: 1, boost: false });
  dataset = await boostInMemory(fitted, {
    target: ["y", "sign", "fee", "visits", "noise"],
    work: () => 5e8,
  });
  model = modelOf(dataset);
});

const rootMeanSquare = (errors: number[]): number =>
  Math.sqrt(mean(errors.map((error) => error ** 2)));
const covers = (
  answers: { low: unknown; high: unknown }[],
  truth: (row: number) => number,
): number =>
  mean(
    answers.map(({ low, high }, row) =>
      Number(Number(low) <= truth(row) && truth(row) <= Number(high)),
    ),
  );

it("comes far closer to the true mean than the mixture alone", () => {
  const rows = TEST.slice(0, 100);
  const [boosted, alone] = [false, true].map((mixtureOnly) => {
    const answers = model.predict(rows, { target: "y", estimate: "mean", mixtureOnly, ...QUIET });
    return rootMeanSquare(answers.map(({ value }, row) => Number(value) - meanOfY(rows[row])));
  });
  expect(boosted).toBeLessThan(0.4);
  expect(boosted).toBeLessThan(alone / 2);
});

it("has 90% intervals that cover 90%, and are wider where the noise is", () => {
  const answers = model.predict(TEST, { target: "y", ...QUIET });
  expect(Math.abs(covers(answers, (row) => TEST[row].y) - 0.9)).toBeLessThan(0.035);
  const width = (isNoisy: boolean): number =>
    mean(
      answers
        .filter((_, row) => TEST[row].b > 0.5 === isNoisy)
        .map(({ low, high }) => Number(high) - Number(low)),
    );
  expect(width(true)).toBeGreaterThan(1.2 * width(false));
});

it("gives probabilities near the true ones", () => {
  const answers = model.predict(TEST, { target: "sign", ...QUIET });
  const errors = answers.map(
    ({ value, probability }, row) =>
      (value === "plus" ? Number(probability) : 1 - Number(probability)) - chanceOfPlus(TEST[row]),
  );
  expect(rootMeanSquare(errors)).toBeLessThan(0.13);
});

it("keeps to steps, bounds and zeros", () => {
  const rows = TEST.slice(0, 150);
  const [visits, fees] = ["visits", "fee"].map((target) =>
    model.predict(rows, { target, level: 0.99, ...QUIET }),
  );
  const cellsOf = (answers: typeof fees) =>
    answers.flatMap(({ value, low, high }) => [value, low, high].map(Number));
  expect(cellsOf(visits).filter((cell) => !Number.isInteger(cell) || cell < 0)).toEqual([]);
  expect(cellsOf(fees).filter((cell) => cell !== Number(cell.toFixed(2)) || cell < 0)).toEqual([]);
  expect(
    mean(fees.map(({ value }, row) => Number((value === 0) === (rows[row].fee === 0)))),
  ).toBeGreaterThan(0.95);
});

it("leaves noise to the mixture, as it does a chosen sample and a range of the target", () => {
  const [row] = TEST;
  const { a, b, kind } = row;
  expect(dataset.boosters?.trials.get(7)).toEqual({ seed: 0, work: 1e8, booster: undefined });
  for (const [target, options] of [
    ["noise", { given: { a, b } }],
    ["y", { given: { a, b, kind }, sample: 1 }],
    ["y", { given: { a, b, kind, y: { gt: 1 } } }],
    ["y", {}],
    ["sign", {}],
  ] as const) {
    const answer = model.predict(target, { ...options, ...QUIET });
    expect(answer).toEqual(model.predict(target, { ...options, mixtureOnly: true, ...QUIET }));
  }
});

it.each([
  ["kind"],
  ["b", "fee", "visits"],
  ["a", "sign", "fee"],
  ["a", "b", "sign", "fee", "visits"],
])("stays calibrated, and no worse than the mixture, without %s and more", (...hidden) => {
  const rows = TEST.slice(0, 250).map((row) => ({
    ...row,
    ...Object.fromEntries(hidden.map((name) => [name, null])),
  }));
  const [boosted, alone] = [false, true].map((mixtureOnly) =>
    model.predict(rows, { target: "y", mixtureOnly, ...QUIET }),
  );
  const errorOf = (answers: typeof alone) =>
    mean(answers.map(({ value }, row) => Math.abs(Number(value) - TEST[row].y)));
  expect(errorOf(boosted)).toBeLessThan(1.02 * errorOf(alone));
  expect(Math.abs(covers(boosted, (row) => TEST[row].y) - 0.9)).toBeLessThan(0.06);
});

it("averages over a range", () => {
  for (const [gte, lte] of [
    [0.4, 0.65],
    [1.3, 1.8],
  ]) {
    const given = { a: { gte, lte }, b: 0.2, kind: "q" };
    const truth = mean(
      upTo(101).map((at) => meanOfY({ ...given, a: gte + (at / 100) * (lte - gte) })),
    );
    expect(
      Math.abs(Number(model.predict("y", { given, estimate: "mean", ...QUIET }).value) - truth),
    ).toBeLessThan(0.6);
  }
});

it("answers a row alike in any company", () => {
  const rows = TEST.slice(0, 3).map((row) => ({ ...row, kind: null }));
  const [, , last] = model.predict(rows, { target: "y", ...QUIET });
  expect(model.predict([rows[2]], { target: "y", ...QUIET })).toEqual([{ ...last, id: "0" }]);
});

it("judges a stored cell by trees that have not seen it", () => {
  const { predictor, codec } = new Context(new Session(dataset), undefined, QUIET);
  const y = codec.column("y");
  const errorOf = (values: unknown[], rows: typeof TEST) =>
    mean(values.map((value, row) => Math.abs(Number(value) - rows[row].y)));
  const asNew = (rows: Float64Array[]) =>
    Array.from(predictor.inRows(y, rows), (each) => each.predict().value);
  const seen = errorOf(asNew(upTo(400).map((row) => readRow(dataset.table(), row))), TRAIN);
  const fresh = errorOf(asNew(TEST.slice(0, 400).map((row) => codec.encode(row))), TEST);
  const heldOut = errorOf(
    upTo(400).map((row) => predictor.heldOut(y, row).predict().value),
    TRAIN,
  );
  expect(seen).toBeLessThan(0.85 * fresh);
  expect(heldOut).toBeGreaterThan(0.95 * fresh);
});

it("is plain data, which comes back from bytes as it was", () => {
  const booster = dataset.boosters?.trials.get(5)?.booster?.();
  if (!booster?.classes || !booster.numbers) throw new Error("The fee should have both parts.");
  expect(unpack(pack(booster))).toEqual(structuredClone(booster));
});

it("weighs a zero against the mixture's probability of a zero, whatever the number's density", () => {
  const plan = planBoost(1e9, 0, { columns: 1, features: 9, rows: TRAIN.length, samples: 2 });
  if (!plan) throw new Error("There should be work enough.");
  const problem = boostProblemOf(dataset, plan);
  const { predictor, codec } = new Context(
    new Session({ ...dataset, boosters: undefined }),
    undefined,
    QUIET,
  );
  const [fee, y] = ["fee", "y"].map((name) => codec.columns.indexOf(codec.column(name)));
  const scores = new BoostSteps(problem).score([y, fee], 0, 20);
  for (let at = 0; at < 20; at++) {
    const row = dataset.table().rowIds.indexOf(problem.table.rowIds[at]);
    const { probability } = predictor.heldOut(codec.columns[fee], row).chances[0];
    expect(scores[2 * at]).toBeNaN();
    expect(Math.exp(scores[2 * at + 1])).toBeCloseTo(
      TRAIN[row].fee === 0 ? probability : 1 - probability,
      3,
    );
  }
});

it("reads a usual gap as a sign though another cell is unknown, but never a cell that it hid itself", async () => {
  const random = new Random(3);
  const rows = upTo(400).map((row) => {
    const [x, z, isGap] = [random.normal(), random.normal(), row % 2 === 0];
    return {
      x: isGap ? null : x,
      z,
      w: random.normal(),
      y: 10 * Number(isGap) + z + 0.3 * random.normal(),
    };
  });
  const loaded = await loadRows({ rows, schema: { x: "real", z: "real", w: "real", y: "real" } });
  const fitted = await fitInMemory(loaded, { samples: 1, passes: 4, threads: 1, boost: false });
  const boosted = modelOf(await boostInMemory(fitted, { target: "y", work: () => 1e8 }));
  const [{ value }] = boosted.predict([{ x: null, z: 0, w: null }], {
    target: "y",
    estimate: "mean",
    ...QUIET,
  });
  expect(value).toBeGreaterThan(9);
  const [{ w }] = boosted.explain("y", [{ x: 0, z: 0, w: 0 }], QUIET);
  expect(Math.abs(Number(w))).toBeLessThan(1);
});
