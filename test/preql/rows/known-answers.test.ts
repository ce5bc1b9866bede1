import { describe, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import { hasShared, sharedPath } from "../../shared.js";

const IBEX = /^Interstellar Boundary/;

describe.skipIf(!hasShared)("the predictions of Lace's documentation", () => {
  it("an animal swims if it has flippers, less surely so away from water", async () => {
    const model = await fit(sharedPath("tables/animals.csv"), {
      samples: 8,
      passes: 60,
      threads: 1,
    });
    const [any, flippered, dry] = [{}, { flippers: 1 }, { flippers: 1, water: 0 }].map((given) =>
      model.predict("swims", { given }),
    );
    expect([any.value, flippered.value]).toEqual([0, 1]);
    expect(dry.uncertainty).toBeGreaterThan(2 * any.uncertainty!);
  });

  it("a 75-minute period means low orbit, Wind's period is in the top five and IBEX's in the top 2%", async () => {
    const schema = sharedPath("tables/satellites.codebook.yaml");
    const model = await fit(sharedPath("tables/satellites.csv"), { schema });
    const given = { Period_minutes: 75, longitude_radians_of_geo: null };
    expect(model.predict("Class_of_Orbit", { given }).value).toBe("LEO");
    const ranked = model.surprisal("Period_minutes").map(({ id }) => id);
    expect(ranked.slice(0, 5)).toContainEqual(expect.stringMatching(/^Wind /));
    // Lace's documentation has it tenth. Here its rank moves between fits, and some miss the top ten.
    expect(ranked.slice(0, 0.02 * ranked.length)).toContainEqual(expect.stringMatching(IBEX));
  });

  it("without the codebook's priors, Wind's period is in the top ten and IBEX's in the top 3%", async () => {
    // Over nine seeds IBEX ranks 5th to 28th, and 3% is 34 rows.
    const model = await fit(sharedPath("tables/satellites.csv"), { samples: 4 });
    const ranked = model.surprisal("Period_minutes").map(({ id }) => id);
    expect(ranked.slice(0, 10)).toContainEqual(expect.stringMatching(/^Wind /));
    expect(ranked.slice(0, 0.03 * ranked.length)).toContainEqual(expect.stringMatching(IBEX));
  });
});
