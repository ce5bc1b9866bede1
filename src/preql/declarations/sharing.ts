import { declare, GIVEN, SEED } from "../declaration.js";

export const SHARING_QUESTIONS = {
  synthesize: declare({
    needs: ["rows"],
    summary: "Make a table that can stand in for the real one",
    description: `New rows with every column of the table, in its order and format, with fresh ids and with gaps where the real rows have them. They keep the table's relations and its [rules](rules.md).

They hold no level, word, code or extreme value that fewer than \`minCount\` real rows have, and equal no real row that is as rare. Names, emails, phones, addresses and rare codes are made up. This is not differential privacy. [Synthesizing](synthesize.md) is the guide.`,
    examples: [
      ["loom synthesize penguins -o fake.csv", "As many rows as the table has"],
      ["loom synthesize penguins -n 5 --given island=Dream", "From one island"],
    ],
    options: {
      count: { kind: "count", short: "n", description: "How many rows; by default, the table's" },
      given: { ...GIVEN, description: "What every row must meet" },
      minCount: {
        kind: "count",
        short: "k",
        default: 5,
        description: "Give out nothing that fewer real rows have",
      },
      seed: SEED,
    },
    positionals: [],
    result: { shape: "rows", columns: {}, others: { type: "cell", description: "The columns" } },
  }),
};
