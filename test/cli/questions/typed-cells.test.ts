import { expect, it } from "vitest";
import { withTypedCells } from "../../../src/cli/questions/typed-cells.js";
import { survey } from "../../schema/helpers.js";

it("types the user's dates and whole numbers, and nothing else", async () => {
  const { transforms } = await survey(
    {
      day: ["23/03/1985", "24/03/1985"],
      mass: [10, 20],
      price: [1, 2.5],
      code: ["2020-01-01", "x"],
    },
    { day: "date", mass: "real", price: "real", code: "categorical" },
  );
  const columns = ["day", "mass", "price", "code", "logp"];
  const rows = [
    ["1985-03-04", 30, 2, "2020-01-01", 0],
    [null, null, null, null, null],
  ];
  const typed = [];
  for await (const batch of withTypedCells({ columns, batches: [rows] }, transforms).batches)
    typed.push(...batch);
  expect(typed).toEqual([[new Date("1985-03-04"), 30n, 2, "2020-01-01", 0], rows[1]]);
});
