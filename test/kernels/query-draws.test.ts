import { expect, test } from "vitest";
import { QueryMemory } from "../../src/kernels/query.js";
import { cholesky, solveLower } from "../../src/model/matrix.js";
import { Student } from "../../src/model/predictive/laws/student.js";
import { Axis } from "../../src/model/features/real/axis.js";
import { type FactoredLaw, studentDrawer } from "../../src/model/features/real/drawer.js";
import { Random } from "../../src/model/random.js";
import { straightWarp } from "../../src/model/warp.js";

/** By member. */
function drawsOf(law: FactoredLaw, count: number): Float64Array[] {
  const memory = new QueryMemory();
  const random = new Random(2);
  const members = Array.from(law.location, (_, featureId) => ({
    featureId,
    axis: new Axis(straightWarp(0, 1)),
  }));
  const [rows, streams, groups, ...columns] = [0, 0, 0, ...members].map(() =>
    memory.allocate(count),
  );
  for (let row = 0; row < count; row++) {
    memory.integers[2 * rows + row] = row;
    memory.integers.set([random.uint32(), random.uint32()], 2 * (streams + row));
  }
  const spare = { random, row: new Float64Array(0) };
  studentDrawer(members, 1, () => law, memory)({ rows, count, streams, groups, columns, spare });
  return columns.map((column) => memory.doubles.slice(column, column + count));
}

/** Counts the draws between quantiles that reach far into both tails. */
function expectStudent(draws: Float64Array, degrees: number): void {
  const law = new Student(0, 1, degrees);
  const lower = [1e-4, 3e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.48];
  const shares = [0, ...lower, 0.5, ...lower.map((share) => 1 - share).reverse(), 1];
  const line = [{ low: -Infinity, high: Infinity }];
  const edges = shares.slice(1, -1).map((share) => law.quantileWithin(line, share));
  const counts = new Array<number>(edges.length + 1).fill(0);
  for (const draw of draws) {
    let cell = 0;
    while (draw > edges[cell]) cell++;
    counts[cell]++;
  }
  counts.forEach((count, cell) => {
    const expected = draws.length * (shares[cell + 1] - shares[cell]);
    expect(Math.abs(count - expected)).toBeLessThan(4.5 * Math.sqrt(expected));
  });
}

test.each([0.3, 1.9, 2, 5, 1e7])("draws with %f degrees follow Student's cdf", (degrees) => {
  expectStudent(drawsOf({ location: [0], factor: [1], degrees }, 500_000)[0], degrees);
});

test.each([2, 5, 11])("draws of %i members, whitened, are alike in every direction", (size) => {
  const random = new Random(size);
  const location = Array.from({ length: size }, () => random.normal());
  const shape = location.flatMap((a, i) => location.map((b, j) => a * b + (i === j ? 0.2 : 0)));
  const factor = cholesky(shape, size);
  const columns = drawsOf({ location, factor, degrees: 4 }, 40_000);
  const direction = location.map(() => random.normal());
  const offsets = new Float64Array(size);
  const length = Math.hypot(...direction);
  const projections = columns[0].map((_, row) => {
    for (let i = 0; i < size; i++) offsets[i] = columns[i][row] - location[i];
    return (
      solveLower(factor, size, offsets).reduce((sum, x, i) => sum + x * direction[i], 0) / length
    );
  });
  expectStudent(projections, 4);
});
