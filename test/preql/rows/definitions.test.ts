import { describe, expect, it } from "vitest";
import { mean, sum } from "../built-model.js";
import { buildTiny, COLOURS, conditional, integrate, joint, type TinyRow } from "../tiny.js";

const { model } = await buildTiny();
const { log, abs } = Math;
const FULL = { flag: true, colour: "blue", visits: 2, size: 2.5 };
const colours = (given: TinyRow, samples?: number[]) =>
  COLOURS.map((colour) => conditional({ colour }, given, samples));
const entropy = (masses: number[]) => -sum(masses.map((p) => p * log(p)));
const distance = (a: number[], b: number[]) => sum(a.map((p, at) => abs(p - b[at]))) / 2;

describe("against brute force on a tiny model", () => {
  it("logp sums gaps out, conditions, and keeps to chosen samples", () => {
    const rows = [FULL, { colour: "red" }, { visits: 7, size: -1 }, {}];
    model.logp(rows).forEach(({ id, logp }, at) => {
      expect(id).toBe(String(at));
      expect(logp).toBeCloseTo(log(joint(rows[at])), 5);
    });
    const given = { flag: false, size: 4 };
    expect(model.logp({ visits: 3 }, { given })).toBeCloseTo(
      log(conditional({ visits: 3 }, given)),
      5,
    );
    expect(model.logp(FULL, { sample: [1] })).toBeCloseTo(log(joint(FULL, [1])), 5);
  });

  it("scaled logp divides by each group's peak and by the number of cells", () => {
    expect(model.logp(FULL, { scaled: true })).toBeCloseTo(log(joint(FULL, [0, 1], true)) / 4, 5);
    const part = { colour: "red", size: 1 };
    expect(model.logp(part, { scaled: true })).toBeCloseTo(log(joint(part, [0, 1], true)) / 2, 5);
  });

  it("probability integrates ranges and sums sets, as events and as conditions", () => {
    const within = (row: TinyRow) => integrate((size) => joint({ ...row, size }), 1, 4, 400);
    const size = { gt: 1, lt: 4 };
    const both = within({ colour: "red" }) + within({ colour: "green" });
    expect(model.probability({ size, colour: ["red", "green"] })).toBeCloseTo(both, 5);
    expect(model.probability({ flag: true }, { given: { size } })).toBeCloseTo(
      within({ flag: true }) / within({}),
      5,
    );
    expect(model.probability({ visits: { gt: 1, lte: 3 } })).toBeCloseTo(
      joint({ visits: 2 }) + joint({ visits: 3 }),
      6,
    );
  });

  it("predict gives the likeliest category, or the median and its interval", () => {
    const given = { flag: false };
    const masses = colours(given);
    const category = model.predict("colour", { given });
    expect(category).toMatchObject({
      value: COLOURS[masses.indexOf(Math.max(...masses))],
      low: null,
      high: null,
    });
    expect(category.probability).toBeCloseTo(Math.max(...masses), 6);

    const { value, low, high, probability } = model.predict("size", { given, level: 0.8 });
    const between = (from: unknown, to: unknown) =>
      integrate((size) => conditional({ size }, given), Number(from), Number(to), 500);
    expect(between(-60, low)).toBeCloseTo(0.1, 3);
    expect(between(low, value)).toBeCloseTo(0.4, 4);
    expect(between(value, high)).toBeCloseTo(0.4, 4);
    expect(probability).toBeNull();
  });

  it("uncertainty is the scaled distance of the samples from their average", () => {
    const given = { size: 6 };
    const each = [colours(given, [0]), colours(given, [1])];
    const average = COLOURS.map((_, at) => (each[0][at] + each[1][at]) / 2);
    const variation = mean(each.map((masses) => distance(masses, average))) / (1 - 1 / 2);
    expect(model.uncertainty("colour", { given })).toBeCloseTo(variation, 6);
    expect(model.predict("colour", { given }).uncertainty).toBeCloseTo(variation, 6);
    const shannon = (entropy(average) - mean(each.map(entropy))) / log(2);
    expect(model.uncertainty("colour", { given, divergence: "jensen-shannon" })).toBeCloseTo(
      shannon,
      6,
    );

    const density = (size: number, sample: number) =>
      conditional({ size }, { colour: "blue" }, [sample]);
    const apart = integrate((size) => abs(density(size, 0) - density(size, 1)), -30, 40) / 2;
    expect(model.uncertainty("size", { given: { colour: "blue" } })).toBeCloseTo(apart, 2);
  });

  it("one sample has no uncertainty", () => {
    const warnings: string[] = [];
    expect(
      model.uncertainty("colour", { sample: [0], onWarning: (text) => warnings.push(text) }),
    ).toBeNull();
    expect(warnings).toHaveLength(1);
    expect(model.predict("colour", { sample: [1] }).uncertainty).toBeNull();
  });

  it("variability is an entropy or a variance", () => {
    const given = { flag: true };
    const ofColour = model.variability("colour", { given });
    expect(ofColour.measure).toBe("entropy");
    expect(ofColour.variability).toBeCloseTo(entropy(colours(given)), 6);
    const moment = (power: number) =>
      sum(
        Array.from(
          { length: 120 },
          (_, visits) => visits ** power * conditional({ visits }, given),
        ),
      );
    const ofVisits = model.variability("visits", { given });
    expect(ofVisits.measure).toBe("variance");
    expect(ofVisits.variability).toBeCloseTo(moment(2) - moment(1) ** 2, 4);
    expect(model.predict("visits", { given, estimate: "mean" }).value).toBeCloseTo(moment(1), 5);
  });

  it("inconsistency compares values apart and together", () => {
    const apart = sum(
      Object.entries(FULL).map(([column, value]) => log(joint({ [column]: value }))),
    );
    expect(model.inconsistency(FULL)).toBeCloseTo(apart - log(joint(FULL)), 5);
    const [values, given] = [{ colour: "red", visits: 0 }, { size: 7 }];
    const clash = log(joint(values) / conditional(values, given));
    expect(clash).toBeGreaterThan(0);
    expect(model.inconsistency(values, { given })).toBeCloseTo(clash, 5);
  });

  it("distribution gives the mean and then each sample", () => {
    const given = { visits: 5 };
    const rows = model.distribution("colour", { given, eachSample: true });
    expect(rows.map(({ sample }) => sample)).toEqual([null, null, null, 0, 0, 0, 1, 1, 1]);
    for (const { sample, value, probability } of rows) {
      expect(probability).toBeCloseTo(
        conditional({ colour: String(value) }, given, sample === null ? undefined : [sample]),
        6,
      );
    }
    const bins = model.distribution("size", { given, bins: 8 });
    expect(bins).toHaveLength(8);
    for (const { low, high, probability, density } of bins) {
      expect(probability).toBeCloseTo(
        integrate((size) => conditional({ size }, given), Number(low), Number(high), 100),
        4,
      );
      expect(density).toBeCloseTo(probability / (Number(high) - Number(low)), 8);
    }
  });

  it.each(["surprisal", "inconsistency", "uncertainty"] as const)(
    "explain drops conditions greedily by %s",
    (measure) => {
      const given: TinyRow = { flag: true, visits: 5, size: 6 };
      const without = (from: TinyRow, column: string) => ({ ...from, [column]: undefined });
      const measureOf = (known: TinyRow) => {
        if (measure === "uncertainty") return distance(colours(known, [0]), colours(known, [1]));
        const baseline = measure === "inconsistency" ? log(joint({ colour: "red" })) : 0;
        return baseline - log(conditional({ colour: "red" }, known));
      };
      const steps = model.explain("colour", { given, measure, value: "red" });
      expect(steps).toHaveLength(3);
      let remaining = given;
      steps.forEach(({ column, shift, prediction, before, after }, at) => {
        const masses = colours(without(given, column));
        expect(shift).toBeCloseTo(distance(colours(given), masses), 5);
        expect(prediction).toBe(COLOURS[masses.indexOf(Math.max(...masses))]);
        expect(before).toBeCloseTo(measureOf(remaining), 5);
        const choices = steps.slice(at).map((step) => measureOf(without(remaining, step.column)));
        expect(after).toBeCloseTo(Math.min(...choices), 5);
        expect(after).toBeCloseTo(choices[0], 5);
        remaining = without(remaining, column);
      });
    },
  );
});
