import { describe, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import { hasShared, sharedPath } from "../../shared.js";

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

  it("a 75-minute period means low orbit, and two satellites' periods are surprising", async () => {
    const schema = sharedPath("tables/satellites.codebook.yaml");
    const model = await fit(sharedPath("tables/satellites.csv"), { schema });
    const given = { Period_minutes: 75, longitude_radians_of_geo: null };
    expect(model.predict("Class_of_Orbit", { given }).value).toBe("LEO");
    const ranked = model.surprisal("Period_minutes", { top: 23 }).map(({ id }) => id);
    expect(ranked.slice(0, 5)).toContainEqual(expect.stringMatching(/^Wind /));
    // Lace has it in the top ten. Under this codebook's broad priors it ties with a dozen others
    // from about the seventh place on, so this holds it only to the top 2% of the 1,162 periods.
    expect(ranked).toContainEqual(expect.stringMatching(/^Interstellar Boundary/));
  });
});
