import { expect, it } from "vitest";
import { countBelow } from "../../src/common/numbers.js";

it("counts the numbers below one as a search through them all does", () => {
  for (let length = 0; length < 12; length++) {
    const sorted = Float64Array.from({ length }, (_, at) => at >> 1);
    for (let x = -1; x < 7; x += 0.5)
      expect(countBelow(sorted, x)).toBe(sorted.filter((each) => each < x).length);
  }
});
