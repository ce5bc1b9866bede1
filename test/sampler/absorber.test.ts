import { expect, it } from "vitest";
import { createFeatureTable, readRow, writeRow } from "../../src/model/feature-table.js";
import { Random } from "../../src/model/random.js";
import { Absorber } from "../../src/sampler/absorber.js";
import { Chain } from "../../src/sampler/chain.js";
import { fitted, mixedProblem, planOf } from "./tables.js";

/** Every number in a value, in order. */
const numbersIn = (value: unknown): number[] =>
  typeof value === "number"
    ? [value]
    : typeof value === "object" && value
      ? Object.values(value).flatMap(numbersIn)
      : [];

it.each([false, true])(
  "rows absorbed in batches leave the statistics of their assignments (independent: %s)",
  (independent) => {
    const whole = mixedProblem(400);
    const slice = (start: number, end: number) => {
      const table = createFeatureTable(whole.features, end - start);
      for (let row = start; row < end; row++)
        writeRow(table, row - start, readRow(whole.table, row));
      table.rowIds.set(whole.table.rowIds.subarray(start, end));
      return table;
    };
    const start = fitted({ ...whole, table: slice(0, 150) }, { independent });
    const absorber = new Absorber(whole.features, start.sample, new Random(1));
    const bounds = [
      [0, 150],
      [150, 151],
      [151, 400],
    ];
    const parts = [
      start.assignments,
      ...bounds.slice(1).map(([from, to]) => absorber.absorb(slice(from, to))),
    ];
    const { sample, groupOrder } = absorber.result();

    const groupIds = groupOrder.map((order, kind) =>
      Int32Array.from(
        parts.flatMap((part) => [...part.groupIds[kind]]),
        (id) => order[id],
      ),
    );
    const latents = new Map(
      Array.from(start.assignments.latents.keys(), (id) => [
        id,
        Float64Array.from(
          parts.flatMap((part, k) => [
            ...(part.latents.get(id) ?? Array(bounds[k][1] - bounds[k][0]).fill(NaN)),
          ]),
        ),
      ]),
    );
    const expected = numbersIn(
      Chain.from(whole, planOf(), { sample, assignments: { groupIds, latents } }).result().sample,
    );
    const actual = numbersIn(sample);
    expect(actual).toHaveLength(expected.length);
    actual.forEach((x, index) => expect(x).toBeCloseTo(expected[index], 7));
  },
);
