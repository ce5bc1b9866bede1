import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { LoomError } from "../../src/common/errors.js";
import { writeCodebook } from "../../src/runner/codebook-files.js";
import { readCodebook } from "../../src/runner/read-codebook.js";
import { surveyTable } from "../../src/schema/survey/survey.js";
import { type Columns, repeat, survey, tableOf } from "./helpers.js";

const folder = mkdtempSync(join(tmpdir(), "loom-codebook-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function surveyWith(name: string, text: string | Buffer, columns: Columns) {
  writeFileSync(join(folder, name), text);
  return surveyTable(tableOf(columns), { codebook: await readCodebook(join(folder, name)) });
}

const ROWS = { zip: ["02134", "10001"], size: [1.5, ""], visits: [0, 3], ok: ["true", "false"] };

const OURS = `columns:
  - name: zip
    levels: [02134, 10001, 00501, null]
    notes: Postal code
    weights: {02134: 2}
  - name: size
    type: real
    missing_not_at_random: true
    lower: 0
    upper: null
    warp: log
    block: body
    prior: {mu: -1, sigmasq: {family: inverse_gamma, shape: 2, scale: 3}}
  - {name: visits, type: count, prior: {inv_beta: 0.5}}
others: guess
kinds: {process: dirichlet, alpha: 2}
groups: {process: pitman_yor, discount: {family: beta, alpha: 1, beta: 4}}
`;

const LACE = `table_name: t
state_alpha_prior: {shape: 2.0, rate: 3.0}
view_prior_process: !pitman_yor
  alpha_prior: {shape: 1.0, rate: 1.0}
  d_prior: {alpha: 1.0, beta: 4.0}
col_metadata:
- name: zip
  coltype: !Categorical
    k: 2
    hyper: {pr_alpha: {shape: 1.0, scale: 2.0}}
    value_map: !string {0: '02134', 1: '10001'}
    prior: {alpha: 9.0, k: 2}
- name: size
  coltype: !Continuous
    hyper: null
    prior: {m: 1.0, k: 2.0, v: 3.0, s2: 4.0}
  missing_not_at_random: true
- name: visits
  coltype: !Count
    hyper: {pr_shape: {shape: 1.0, rate: 2.0}, pr_rate: {shape: 3.0, scale: 4.0}}
- name: ok
  coltype: !Categorical {k: 2, hyper: null, prior: {alpha: 0.5, k: 2}, value_map: bool}
`;

const fixed = (value: number) => ({ family: "fixed", value });

describe("a codebook", () => {
  it("passes every entry on", async () => {
    const { transforms } = await surveyWith("ours.yaml", OURS, ROWS);
    expect(transforms.columns.map(({ type }) => type)).toEqual([
      "categorical",
      "optional_real",
      "count",
      "boolean",
    ]);
    expect(transforms.columns[0]).toMatchObject({
      notes: "Postal code",
      coding: { levels: ["02134", "10001", "00501", "null"] },
    });
    expect(transforms.features.slice(-2)).toEqual([
      { name: "visits", model: "gp", hyperpriors: { invBeta: fixed(0.5) } },
      {
        name: "size",
        model: "nich",
        lower: 0,
        step: 0.1,
        warp: "log",
        block: "body",
        hyperpriors: { mu: fixed(-1), sigmasq: { family: "inverseGamma", shape: 2, scale: 3 } },
      },
    ]);
    expect(transforms.hyperpriors).toEqual({
      kinds: { alpha: fixed(2), discount: fixed(0) },
      groups: { discount: { family: "beta", alpha: 1, beta: 4 } },
    });
    expect(transforms.weighting).toEqual({ levels: [{ column: "zip", factors: [["02134", 2]] }] });
  });

  it.each(["again.yaml", "again.json"])(
    "gives the same model when written as %s and read back",
    async (name) => {
      const columns = {
        ...ROWS,
        "=a: #b": ["low", "high"],
        tiny: ["1.5e-40", "2e-40"],
        when: ["2020-01-02", "later"],
        calls: ["3", ""],
      };
      const more =
        "  - {name: '=a: #b', type: ordinal}\n  - {name: when, type: mixed}\n  - {name: calls, type: gp, missing_not_at_random: true}\nothers";
      const { transforms } = await surveyWith("ours.yaml", OURS.replace("others", more), columns);
      await writeCodebook(transforms, { path: join(folder, name) });
      const again = await surveyTable(tableOf(columns), {
        codebook: await readCodebook(join(folder, name)),
      });
      const { features, hyperpriors, weighting } = transforms;
      expect(again.transforms).toMatchObject({ features, hyperpriors, weighting });
    },
  );

  it.each([
    [
      "columns:\n  - name: size\n    lowr: 0",
      /line 3: columns\[0\].lowr is not a known key. Did you mean "lower"/,
    ],
    ["columns:\n  size: rael", /line 2: "rael" is not a column type. Did you mean "real"/],
    ["columns:\n  size: {step: 0}", /columns.size.step must be above 0/],
    ["columns:\n  size: {lower: 2, upper: 1}", /above the upper bound/],
    [
      "columns:\n  zip: {type: categorical, lower: 0}",
      /line 2: column "zip" .* "lower" is for real/,
    ],
    ["columns:\n  size: {type: real, prior: {alpha: 1}}", /no "alpha", only mu/],
    ["columns:\n  size: real\n  size: count", /line 3, column 3: the key "size" comes twice/],
    ["columns:\n  zip: {levels: [a, a]}", /lists "a" twice/],
    ["groups: {discount: 1}", /below 1/],
    ["columns: [", /bad.yaml, line 1/],
    ["columns: &a [*a]", /bad.yaml/],
    ["", /must be a mapping/],
  ])("refuses %j", async (text, message) => {
    await expect(surveyWith("bad.yaml", text, ROWS)).rejects.toThrow(message);
  });

  it("gives a result or a clean error when its bytes are mangled", async () => {
    const mangling = fc.array(fc.tuple(fc.nat(OURS.length - 1), fc.nat(130)), {
      minLength: 1,
      maxLength: 3,
    });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(OURS, LACE), mangling, async (text, changes) => {
        const bytes = Buffer.from(text);
        for (const [position, byte] of changes) bytes[position] = byte;
        await surveyWith("mangled.yaml", bytes, ROWS).catch((error) =>
          expect(error).toBeInstanceOf(LoomError),
        );
      }),
      { seed: 11, numRuns: 100 },
    );
  });
});

describe("Lace's codebook", () => {
  it.each(["", "value_map: ~,"])(
    "takes a categorical's levels from the rows, given {%s k}",
    async (map) => {
      const text = `col_metadata:\n  - {name: zip, coltype: {Categorical: {${map} k: 2}}}`;
      const { transforms } = await surveyWith("lace.yaml", text, ROWS);
      expect(transforms.columns[0]).toMatchObject({
        type: "categorical",
        coding: { form: "levels" },
      });
    },
  );

  it("gives its types and priors", async () => {
    const { transforms } = await surveyWith("lace.yaml", LACE, ROWS);
    expect(transforms.columns.map(({ type }) => type)).toEqual([
      "categorical",
      "optional_real",
      "count",
      "boolean",
    ]);
    expect(
      Object.fromEntries(transforms.features.map(({ name, hyperpriors }) => [name, hyperpriors])),
    ).toEqual({
      zip: { alpha: { family: "inverseGamma", shape: 1, scale: 2 } },
      size: { mu: fixed(1), kappa: fixed(2), nu: fixed(3), sigmasq: fixed(4) },
      visits: {
        alpha: { family: "gamma", shape: 1, rate: 2 },
        invBeta: { family: "inverseGamma", shape: 3, scale: 4 },
      },
      ok: { alpha: fixed(0.5), beta: fixed(0.5) },
    });
    expect(transforms.hyperpriors).toEqual({
      kinds: { alpha: { family: "gamma", shape: 2, rate: 3 }, discount: fixed(0) },
      groups: {
        alpha: { family: "gamma", shape: 1, rate: 1 },
        discount: { family: "beta", alpha: 1, beta: 4 },
      },
    });
  });

  it("is read from JSON too", async () => {
    const column = {
      name: "visits",
      coltype: { Categorical: { k: 5, hyper: null, prior: null, value_map: { u_int: 5 } } },
      notes: null,
    };
    const text = JSON.stringify({ state_prior_process: null, col_metadata: [column] }, null, "\t");
    expect((await surveyWith("lace.json", text, ROWS)).transforms.features).toEqual([
      { name: "visits", model: "dd", levelCount: 5 },
    ]);
  });
});

describe("schema.csv", () => {
  it("is read as any table is, and warns of the columns that it leaves out", async () => {
    const text = Buffer.from(
      "\ufeffColumn;Kind\r\nsize; Optional Real \r\nzip;\r\nok;boolean\r\n",
      "utf16le",
    );
    const { transforms, warnings } = await surveyWith("schema.csv", text, ROWS);
    expect(transforms.columns.map(({ type }) => type)).toEqual([
      "unused",
      "optional_real",
      "unused",
      "boolean",
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^Column "visits": left out/)]);
  });

  it("may lack its header", async () => {
    const { transforms } = await surveyWith("schema.csv", "id,id\nsize,real\n", {
      id: [1, 1, 1],
      size: [1, 2, 3],
    });
    expect(transforms.columns.map(({ type }) => type)).toEqual(["id", "real"]);
  });

  it("names the nearest header for a column that the rows lack", async () => {
    await expect(
      surveyWith("schema.csv", "Feature Name,Type\nok,boolean\nvisit,count\n", ROWS),
    ).rejects.toThrow(/schema.csv, line 3: rows.csv has no column "visit". Did you mean "visits"/);
  });

  it("gives the guessed features again when written and read back", async () => {
    const columns = {
      "-x": repeat(9, [1.5, 0, 7]),
      "2015": repeat(9, ["a", "b", "c"]),
      NA: repeat(9, ["1%", "", "3%"]),
    };
    const { transforms } = await survey(columns);
    await writeCodebook(transforms, { path: join(folder, "again.csv") });
    const again = await surveyTable(tableOf(columns), {
      codebook: await readCodebook(join(folder, "again.csv")),
    });
    expect(again.transforms.features).toEqual(transforms.features);
  });
});
