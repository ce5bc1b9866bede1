import { expect, it } from "vitest";
import { posteriorEnum } from "../../src/tasks/posterior-enum.js";

const schema = { id: "id", flag: "boolean", size: "real" };

it("posterior-enum visits partitions in proportion to their scores", async () => {
  const rows = [
    { id: "a", flag: true, size: 1.5 },
    { id: "b", flag: true, size: 1.7 },
    { id: "c", flag: false, size: 4.1 },
  ];
  const visited = await posteriorEnum({ rows, schema, count: 1500, skip: 0, seed: 0 });
  const total = visited.reduce((sum, { score }) => sum + Math.exp(score), 0);
  expect(visited.map(({ partition }) => partition)).toContain("[flag size] {a b} {c}");
  for (const { visits, score } of visited) {
    const p = Math.exp(score) / total;
    expect(Math.abs(visits / 1500 - p)).toBeLessThan(0.002 + 5 * Math.sqrt((p * (1 - p)) / 1500));
  }
});

it("posterior-enum refuses a table that is not tiny", async () => {
  const rows = Array.from({ length: 60 }, (_, row) => ({ id: row, flag: row > 9, size: row }));
  await expect(posteriorEnum({ rows, schema, count: 1, skip: 0, seed: 0 })).rejects.toThrow(
    /100 cells at the most/,
  );
});
