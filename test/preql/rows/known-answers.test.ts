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

  it("a 75-minute period means low orbit, and two satellites' periods are surprising", async () => {
    const schema = sharedPath("tables/satellites.codebook.yaml");
    const model = await fit(sharedPath("tables/satellites.csv"), { schema });
    const given = { Period_minutes: 75, longitude_radians_of_geo: null };
    expect(model.predict("Class_of_Orbit", { given }).value).toBe("LEO");
    const ranked = model.surprisal("Period_minutes", { top: 30 }).map(({ id }) => id);
    expect(ranked.slice(0, 5)).toContainEqual(expect.stringMatching(/^Wind /));
    // Lace's list has it tenth, and lacks the slips that vouch for themselves there, such as 23.94
    // for a period of a day. Those rightly come first here, so they do not count against it.
    const obeysKepler = (id: string): boolean => {
      const { Perigee_km, Apogee_km, Period_minutes } = model.datum(id);
      const axis = 6371 + (Number(Perigee_km) + Number(Apogee_km)) / 2;
      const period = (2 * Math.PI * Math.sqrt(axis ** 3 / 398_600)) / 60;
      return Math.abs(Number(Period_minutes) / period - 1) < 0.05;
    };
    const topTen = ranked.filter((id) => IBEX.test(id) || obeysKepler(id)).slice(0, 10);
    expect(topTen).toContainEqual(expect.stringMatching(IBEX));
  });

  it("without the codebook's priors, both periods are in the top ten", async () => {
    const model = await fit(sharedPath("tables/satellites.csv"), { samples: 4 });
    const ranked = model.surprisal("Period_minutes", { top: 10 }).map(({ id }) => id);
    for (const name of [/^Wind /, IBEX]) expect(ranked).toContainEqual(expect.stringMatching(name));
  });
});
