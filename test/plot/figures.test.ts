import { pairs, sum } from "d3-array";
import { describe, expect, it } from "vitest";
import { gridOf } from "../../src/plot/charts/heatmap.js";
import { fitted, textWidth } from "../../src/plot/charts/style.js";
import { type PlotName, PLOTS } from "../../src/plot/declarations.js";
import type {
  Comparisons,
  Crosstab,
  Heatmap,
  Histogram,
  PredictiveChart,
} from "../../src/plot/figure.js";
import { clusteredOrder } from "../../src/plot/figures/heatmaps.js";
import { figureOf } from "../../src/plot/figures/index.js";
import { svgOf } from "../../src/plot/svg.js";
import { Session } from "../../src/preql/session.js";
import { buildShop } from "../preql/shop.js";
import { buildBirds, MARKUP } from "./birds.js";

const [birds, shop] = await Promise.all([buildBirds(), buildShop()]);
const [ofBirds, ofShop] = [birds, shop].map(({ dataset }) => new Session(dataset));
const figure = <Drawn>(name: PlotName, options = {}, session = ofBirds) =>
  figureOf(session, name, options, { onWarning() {} }).figure as Drawn;

describe("figures", () => {
  it("hold the question's own numbers, with related columns side by side", () => {
    const { names, values } = figure<Heatmap>("depprob");
    expect(values).toEqual(birds.model.depprob(names).map((row) => names.map((name) => row[name])));
    expect(Math.abs(names.indexOf(MARKUP) - names.indexOf("__proto__"))).toBe(1);
  });

  it("order a shuffled chain from end to end", () => {
    const places = [3, 0, 6, 1, 5, 2, 7, 4];
    const likeness = places.map((a) => places.map((b) => 0.8 ** Math.abs(a - b)));
    expect(["01234567", "76543210"]).toContain(
      clusteredOrder(likeness)
        .map((at) => places[at])
        .join(""),
    );
  });

  it("give each bin the probability of its range", () => {
    const given = { size: "large" };
    const { axis, mean, samples } = figure<PredictiveChart>("distribution", {
      target: "mass",
      given,
    });
    pairs(axis.edges).forEach(([gt, lt], at) =>
      expect(mean.bins[at]).toBeCloseTo(
        birds.model.probability({ mass: { gt, lt } }, { given }),
        3,
      ),
    );
    expect(sum(mean.bins)).toBeGreaterThan(0.985);
    expect(samples).toHaveLength(2);
  });

  it("count the real rows, and match the model's conditional probabilities", () => {
    const { x, rows } = figure<Crosstab>("pair", { columns: [MARKUP, "__proto__"] });
    expect(x.labels).toEqual(["no", "yes"]);
    for (const { label, shares, counts } of rows) {
      expect(counts).toEqual(label.endsWith("0") ? [0, 20] : [20, 0]);
      const exact = birds.model.probability(
        { ["__proto__"]: true },
        { given: { [MARKUP]: label } },
      );
      expect(Math.abs(shares[1] - exact)).toBeLessThan(0.02);
    }
    const [size] = figure<Comparisons>("marginals", { columns: ["size"] }).panels;
    for (const share of size.back.labels) expect(share).toBeCloseTo(0.5, 9);
    expect(size.distance).toBeCloseTo(Math.abs(size.front.labels[0] - 0.5), 9);
  });

  it("put every filled cell in the histogram of surprisal", () => {
    expect(sum(figure<Histogram>("surprisal").series[0].counts)).toBe(60 * 5 - 1);
  });

  it("refuse what cannot be drawn", () => {
    expect(() => figure("pair", { columns: ["size", "size"] })).toThrow("two different columns");
    expect(() => figure("sample", { sample: 9 })).toThrow("among 0, 1");
    expect(() => figure("depprob", { width: 5 })).toThrow("280 to 8000");
  });
});

describe("charts", () => {
  const CASES: Partial<Record<PlotName, object[]>> = {
    relate: [{ draws: 20, columns: ["tier", "tip", "placed"] }],
    mi: [{ draws: 20, columns: ["tier", "tip", "town"], form: "voi" }],
    marginals: [{ columns: ["grade", "rebate", "wait", "placed", "extras"] }],
    rowsim: [{ ids: ["A0", "A1", "A2"] }],
    pair: [
      ["placed", "tip"],
      ["price", "grade"],
      ["review", "coupon"],
    ].map((columns) => ({ columns })),
    distribution: ["age", "shipped", "extras", "rating"].map((target) => ({ target })),
    explain: [{ target: "price", given: { member: true, items: { gt: 8 } } }],
  };

  it.each(Object.keys(PLOTS) as PlotName[])("draw %s for every type of column", (name) => {
    for (const options of CASES[name] ?? [{}]) {
      const svg = svgOf(figure(name, options, ofShop), { width: 320, standalone: true });
      expect(svg).toMatch(/^<svg xmlns=.*<text/s);
      expect(svg).not.toMatch(/NaN|undefined|Infinity|⚠|(width|height)="-/);
    }
  });

  it("keep a hundred long names legible in a narrow window", () => {
    const names = Array.from(
      { length: 100 },
      (_, at) => `${"How satisfied are you with ".repeat(4)}${at}`,
    );
    const { cell, fontSize, left } = gridOf(
      { chart: "heatmap", names, values: [], domain: [0, 1] },
      320,
    );
    expect(cell).toBeGreaterThanOrEqual(fontSize);
    const labels = names.map((name) => fitted(name, left, fontSize));
    expect(new Set(labels).size).toBe(100);
    expect(Math.max(...labels.map((label) => textWidth(label, fontSize)))).toBeLessThanOrEqual(
      left,
    );
  });

  it("leave out characters that XML cannot hold", () => {
    const names = ["bell\u0007", "half\ud83d", "<b>"];
    const map = {
      chart: "heatmap",
      names,
      values: names.map(() => [0, 0, 0]),
      domain: [0, 1],
    } satisfies Heatmap;
    expect(
      svgOf({ ...map, title: names.join(), subtitle: "" }, { width: 400, standalone: true }),
    ).not.toMatch(/[\p{Cc}\p{Cs}]|<b>/u);
  });
});
