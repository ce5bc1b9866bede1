import { describe, expect, it } from "vitest";
import { readCodebook } from "../../src/runner/read-codebook.js";
import { surveyTable } from "../../src/schema/survey/survey.js";
import { openTable } from "../../src/table/open.js";
import { hasShared, sharedPath } from "../shared.js";

async function surveyFile(path: string, codebookPath?: string) {
  const codebook = codebookPath ? await readCodebook(sharedPath(codebookPath)) : undefined;
  const { transforms, warnings } = await surveyTable(await openTable(sharedPath(path)), {
    codebook,
  });
  const types = Object.fromEntries(transforms.columns.map(({ name, type }) => [name, type]));
  const features = Object.fromEntries(
    transforms.features.map((feature) => [feature.name, feature]),
  );
  return { types, features, warnings };
}

describe.skipIf(!hasShared)("real tables", () => {
  it.each<[string, object]>([
    ["tables/animals.csv", { types: { id: "id", swims: "boolean", red: "boolean" } }],
    [
      "tables/satellites.csv",
      {
        types: { ID: "id" },
        features: { Period_minutes: { lower: 0.01 }, Dry_Mass_kg: { lower: 0 } },
      },
    ],
    ["tables/iris.csv", { types: { sepal_length: "real", species: "categorical" } }],
    [
      "tables/penguins_raw.csv",
      { types: { "Date Egg": "date" }, features: { Sex: { levelCount: 2 } } },
    ],
    ["tables/titanic.csv", { types: { PassengerId: "id", Name: "text", Survived: "boolean" } }],
    [
      "tables/taxis.csv",
      {
        types: { tip: "sparse_real", tolls: "sparse_real" },
        features: { "dropoff.since.pickup": { lower: 0 } },
      },
    ],
    ["tables/telco.csv", { types: { customerID: "id", TotalCharges: "real" } }],
    [
      "tables/ames.csv",
      {
        types: { YearBuilt: "real", YrSold: "categorical" },
        features: { MasVnrType: { levelCount: 4 }, Alley: { levelCount: 2 } },
      },
    ],
    ["tables/diamonds.csv.gz", { features: { price: { lower: 1, step: 1 } } }],
    [
      "tables/netflix_titles.csv.gz",
      { types: { description: "text", date_added: "date", listed_in: "tags" } },
    ],
    [
      "messy/AirQualityUCI.csv",
      {
        types: { Date: "date" },
        warnings: [expect.stringContaining("-200 looks like a missing-value code")],
      },
    ],
    ["messy/bikes.csv", { types: { "Brébeuf (données non disponibles)": "unused" } }],
    ["messy/gdp_per_capita.csv", { types: { Country: "id", 2015: "real" } }],
    ["messy/GLB.Ts+dSST.csv", { features: { DJF: { model: "nich", step: 0.01 } } }],
    [
      "messy/pulitzer-circulation-data.csv",
      {
        types: {
          "Daily Circulation, 2004": "real",
          "Change in Daily Circulation, 2004-2013": "percent",
        },
      },
    ],
    [
      "messy/cabinet-turnover.csv",
      {
        warnings: expect.arrayContaining([
          expect.stringMatching(/"length".*"Approx. 1613" \(.*line 58\)/),
        ]),
      },
    ],
  ])("%s", async (path, expected) => {
    expect(await surveyFile(path)).toMatchObject(expected);
  });

  it("gives the same features from each format", async () => {
    const { features } = await surveyFile("tables/satellites.csv");
    for (const format of ["jsonl", "parquet", "arrow"]) {
      expect((await surveyFile(`tables/satellites.${format}`)).features).toEqual(features);
    }
  });

  it("takes Lace's codebooks as they are", async () => {
    const animals = await surveyFile("tables/animals.csv", "tables/animals.codebook.yaml");
    expect([Object.keys(animals.features).length, animals.types.id, animals.warnings]).toEqual([
      85,
      "id",
      [],
    ]);
    expect(
      await surveyFile("tables/satellites.csv", "tables/satellites.codebook.yaml"),
    ).toMatchObject({
      types: { ID: "id", longitude_radians_of_geo: "optional_real" },
      features: { longitude_radians_of_geo: { hyperpriors: { mu: { family: "normal" } } } },
    });
  });
});
