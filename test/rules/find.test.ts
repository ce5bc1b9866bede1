import { describe, expect, it } from "vitest";
import { Random } from "../../src/model/random.js";
import { evidenceOf } from "../../src/rules/find/chance.js";
import { withPartners } from "../../src/rules/find/sample.js";
import { booking, type Made, made, rounded, rulesIn, textsIn } from "./tables.js";

const amount = (random: Random, size = 20) => rounded(size * Math.exp(0.6 * random.normal()));

/** One row in fifty has one of its numbers wrong, and one in twenty lacks one. */
function spoiled(make: (random: Random) => Record<string, number>) {
  return (random: Random, row: number): Made => {
    const cells = make(random);
    const names = Object.keys(cells);
    const name = names[random.below(names.length)];
    const wrong = [-999, rounded(10 * cells[name] + 1)][random.below(2)];
    const changed = row % 50 === 7 ? { [name]: wrong } : row % 20 === 3 ? { [name]: "" } : {};
    return { other: rounded(random.normal()), ...cells, ...changed };
  };
}

describe("equations are found among errors and gaps", () => {
  it.each<[string | RegExp, (random: Random) => Record<string, number>]>([
    [
      "total = fare + tip + toll + 0.3",
      (random) => {
        const [fare, toll] = [amount(random), random.uniform() < 0.06 ? 5.76 : 0];
        const tip = rounded(fare * 0.3 * random.uniform());
        return { fare, tip, toll, total: rounded(fare + tip + toll + 0.3) };
      },
    ],
    [
      "income = cost + profit",
      (random) => {
        const income = amount(random, 1000);
        const cost = rounded(income * (0.9 + 0.15 * random.normal()));
        return { income, cost, profit: rounded(income - cost) };
      },
    ],
    [
      "gross = net + tax",
      (random) => {
        const net = amount(random);
        const tax = rounded(0.0825 * net);
        return { net, tax, gross: rounded(net + tax) };
      },
    ],
    [
      "f = 1.8 * c + 32 ± 0.05",
      (random) => {
        const c = rounded(15 + 10 * random.normal(), 1);
        return { c, f: rounded(1.8 * c + 32, 1) };
      },
    ],
    [
      "rate = 100 * clicks / views ± 0.05",
      (random) => {
        const views = 50 + random.below(900);
        const clicks = random.below(views >> 1);
        return { views, clicks, rate: rounded((100 * clicks) / views, 1) };
      },
    ],
    [
      /^kg = m\^2 \* bmi ± /,
      (random) => {
        const [m, kg] = [1.7 + 0.1 * random.normal(), 75 + 12 * random.normal()];
        return { m: rounded(m), kg: Math.round(kg), bmi: rounded(kg / m ** 2, 1) };
      },
    ],
    [
      /^minutes = \(low \/ 66[23][.\d]* \+ high \/ 66[23][.\d]* \+ 19\.2\d+\)\^1\.5 ± /,
      (random) => {
        const low = Math.round(amount(random, 4000));
        const high = low + Math.round(amount(random, 4000));
        const seconds = 2 * Math.PI * Math.sqrt(((low + high) / 2 + 6378) ** 3 / 398_600.4);
        return { low, high, minutes: rounded((seconds / 60) * (1 + 2e-4 * random.normal())) };
      },
    ],
  ])("%s", async (text, make) => {
    const [first] = (await rulesIn(made(400, spoiled(make)))).rules;
    expect(first.text).toEqual(typeof text === "string" ? text : expect.stringMatching(text));
    expect(first.broken).toBeGreaterThanOrEqual(6);
    expect(first.broken).toBeLessThanOrEqual(8);
  });

  it("where nearly all cells are 0", async () => {
    const rows = made(2000, (random) => {
      const [repair, other] = [0.03, 0.015].map((share) =>
        random.uniform() < share ? Math.round(amount(random, 900)) : 0,
      );
      return { speed: amount(random), repair, other, total: repair + other };
    });
    expect(await textsIn(rows)).toEqual(["total = repair + other"]);
  });

  it("between dates", async () => {
    const rows = made(100, booking).map(({ arrive, leave }) => {
      return { arrive, leave, days: (Date.parse(`${leave}`) - Date.parse(`${arrive}`)) / 864e5 };
    });
    expect(await textsIn(rows)).toEqual(["leave = arrive + days"]);
  });
});

it("finds a rule of each kind, and nothing that follows from them", async () => {
  expect(await textsIn(made(300, booking))).toEqual([
    "total = nights * price",
    "leave >= arrive",
    "city fixes country",
    "parking is empty exactly when car is no",
  ]);
});

it("takes repeated rows of a narrow table for evidence", async () => {
  const rows = made(200, booking).map(({ city, country }) => ({ city, country }));
  expect(await textsIn(rows)).toEqual(["city fixes country"]);
});

it("bounds a whole by its parts where one of them is not recorded", async () => {
  const rows = made(500, (random) => {
    const [fare, tip, toll] = [
      amount(random),
      amount(random, 4),
      random.uniform() < 0.2 ? 5.76 : 0,
    ];
    return {
      fare,
      tip,
      toll,
      total: rounded(fare + tip + toll + [0.3, 0.8, 3.3][random.below(3)]),
    };
  });
  expect(await textsIn(rows)).toContain("total >= fare + tip + toll");
});

it("finds a value that a level implies, despite a few exceptions", async () => {
  const rows = made(600, (random, row) => {
    const payment = ["card", "cash", "app"][random.below(3)];
    return {
      payment,
      tip: (payment === "cash" && row % 50 > 0) || random.uniform() < 0.1 ? 0 : amount(random, 3),
    };
  });
  const { rules } = await rulesIn(rows);
  expect(rules.map(({ text }) => text)).toEqual(["if payment is cash then tip is 0"]);
  expect(rules[0].broken).toBe(
    rows.filter(({ payment, tip }) => payment === "cash" && tip !== 0).length,
  );
});

it("links keys that all fix each other through one of them, with typos in each", async () => {
  const rows = made(600, (random) => {
    const shop = random.below(30);
    const typed = (text: string) =>
      random.uniform() < 0.03 ? `${text}x${random.below(99)}` : text;
    return {
      code: typed(`c${shop}`),
      name: typed(`n${shop}`),
      phone: typed(`p${shop}`),
      town: typed(`t${shop % 7}`),
      sold: amount(random),
    };
  });
  expect((await textsIn(rows)).sort()).toEqual([
    "code fixes name",
    "code fixes phone",
    "code fixes town",
    "name fixes code",
    "phone fixes code",
  ]);
});

it("learns a lookup's rare keys from all the rows of a long table", async () => {
  const { rules, sample } = await rulesIn(
    made(12_000, (_, row) => ({ key: `k${row < 9000 ? row % 50 : row}`, kind: `v${row % 5}` })).map(
      (row, at) => ({ ...row, at: at % 997 }),
    ),
    { key: "unbounded_categorical", kind: "categorical", at: "count" },
  );
  expect(sample.length).toBe(10_000);
  expect(rules.map(({ rule }) => rule.form === "lookup" && rule.entries.size)).toContain(3050);
});

describe("nothing is found", () => {
  const shuffled = (rows: Made[], random: Random): Made[] => {
    const columns = Object.keys(rows[0]).map(
      (name) => [name, random.shuffle(rows.map((row) => row[name]))] as const,
    );
    return rows.map((_, at) =>
      Object.fromEntries(columns.map(([name, cells]) => [name, cells[at]])),
    );
  };
  /** So many independent bookings side by side. */
  const wide =
    (count: number) =>
    (random: Random): Made =>
      Object.fromEntries(
        Array.from({ length: count }, (_, at) =>
          Object.entries(booking(random, 0)).map(([name, cell]) => [name + at, cell]),
        ).flat(),
      );

  it.each([
    [8, 1, 10],
    [20, 1, 10],
    [200, 1, 3],
    [15, 9, 1],
    [60, 6, 1],
  ])("in %i rows of %i × 9 shuffled columns", async (rowCount, width, repeats) => {
    for (let seed = 0; seed < repeats; seed++)
      expect(await textsIn(shuffled(made(rowCount, wide(width), seed), new Random(seed)))).toEqual(
        [],
      );
  });

  it("in a few rows that are copied many times", async () => {
    const few = shuffled(made(10, booking), new Random(0));
    expect(await textsIn(made(300, (_, row) => few[row % 10]))).toEqual([]);
  });

  it("in columns that are merely correlated, or of different sizes", async () => {
    const rows = made(2000, (random) => {
      const z = random.normal();
      const near = (shift: number) => rounded(z + shift + 0.2 * random.normal());
      return {
        a: near(0),
        b: near(0.55),
        c: near(100),
        side: z + 0.5 * random.normal() > 0 ? "up" : "down",
      };
    });
    expect(await textsIn(rows)).toEqual([]);
  });

  it("between the traits of a few customers, however many rows each has", async () => {
    const customers = made(5, (_, at) => ({
      customer: `c${at}`,
      plan: at < 2 ? "free" : "paid",
      town: `t${[0, 0, 1, 1, 2][at]}`,
    }));
    const texts = await textsIn(
      made(500, (random) => ({ ...customers[random.below(5)], sold: amount(random) })),
    );
    expect(texts.sort()).toEqual(["customer fixes plan", "customer fixes town"]);
  });
});

it("gives no more evidence than the exact binomial tail", () => {
  const tail = 0.7 ** 20 + 20 * 0.3 * 0.7 ** 19;
  const evidence = evidenceOf({ tested: 20, broken: 1 }, 0.3);
  expect(evidence).toBeLessThan(-Math.log(tail));
  expect(evidence).toBeGreaterThan(-Math.log(tail) - 1);
  expect(evidenceOf({ tested: 20, broken: 0 }, 0.3)).toBeCloseTo(-20 * Math.log(0.7), 10);
});

it("compares each column of a wide table with a bounded number of others", () => {
  const counts = (width: number) =>
    withPartners([...Array(width).keys()], 20_000).map(([, partners]) => partners.length);
  expect(new Set(counts(100))).toEqual(new Set([99]));
  expect(Math.max(...counts(1000))).toBe(20);
});
