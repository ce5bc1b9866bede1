import { beforeAll, describe, expect, it } from "vitest";
import { fit, type Model } from "../../src/index.js";
import { hasShared, sharedPath } from "../shared.js";

describe.skipIf(!hasShared)("what Lace's documentation finds in animals", () => {
  let model: Model;
  beforeAll(async () => {
    model = await fit(sharedPath("tables/animals.csv"), { samples: 8, passes: 60, threads: 1 });
  });

  it("links swimming to flippers more than to speed", () => {
    const pairs = [
      ["swims", "flippers"],
      ["swims", "fast"],
    ] as const;
    const [[linked, loose], [much, little]] = [model.depprob({ pairs }), model.mi({ pairs })];
    expect(linked.depprob).toBeGreaterThan(loose.depprob);
    expect(much.mi).toBeGreaterThan(little.mi!);
  });

  it("is surprised at the pig's fierceness", () => {
    expect(model.surprisal("fierce", { top: 5 }).map(({ id }) => id)).toContain("pig");
  });

  it("finds a chihuahua more like a rat than like a wolf", () => {
    const [chihuahua] = model.rowsim(["chihuahua", "rat", "wolf"]);
    expect(chihuahua.rat).toBeGreaterThan(chihuahua.wolf as number);
  });
});
