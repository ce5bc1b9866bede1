import { expect, it } from "vitest";
import { fit } from "../../../src/tasks/fit.js";

it("finds no information in a constant", async () => {
  const rows = Array.from({ length: 30 }, (_, row) => ({
    x: row % 7,
    lone: row === 0 ? 2.5 : null,
  }));
  const model = await fit(rows, { schema: { x: "real", lone: "real" }, samples: 3, passes: 2 });
  expect(model.entropy(["lone"]).entropy).toBe(0);
  expect(model.relate(["x"])).toContainEqual({ column: "lone", x: 0 });
});
