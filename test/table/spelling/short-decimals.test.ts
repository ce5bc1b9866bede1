import fc from "fast-check";
import { expect, it } from "vitest";
import { parseNumber } from "../../../src/table/spelling/number.js";

it("reads digits around a point exactly as Number does", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{0,12}\.?\d{0,12}$/), (cell) => {
      expect(parseNumber(cell)).toBe(/\d/.test(cell) ? Number(cell) : NaN);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
