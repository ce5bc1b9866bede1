import { expect, it } from "vitest";
import { fit } from "../../src/index.js";
import { Random } from "../../src/model/random.js";

it("points out the gaps that mean something, and no others", async () => {
  const random = new Random(1);
  const rows = Array.from({ length: 200 }, () => {
    const owns = random.uniform() < 0.4;
    return {
      owns,
      rooms: owns ? 20 + random.below(90) : null,
      flag: random.uniform() < 0.2 ? "E" : null,
      age: random.uniform() < 0.3 ? null : 20 + random.below(60),
    };
  });
  const adviceFor = async (schema?: Record<string, string>) => {
    const model = await fit(rows, { schema, samples: 1, passes: 1, threads: 1 });
    return model.summary().advice.filter((text) => text.includes("optional_"));
  };
  expect(await adviceFor()).toEqual([
    expect.stringMatching(/"owns" decides.* declare "rooms" optional_real\.$/),
    expect.stringMatching(/one value or none.* declare "flag" optional_categorical\.$/),
  ]);
  expect(await adviceFor({ owns: "boolean", rooms: "optional_real", age: "real" })).toEqual([]);
});
